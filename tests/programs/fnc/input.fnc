// in-raw: "\ufeff  42\t\r\nplain words\n\nno newline"
input number;
input words;
input blank;
input last;
input past;
echo "<" + words + "><" + blank + "><" + last + "><" + past + ">\n"; // out: <plain words><><no newline><>
echo number + 1 + "\n"; // out-raw: "  42\t1\n"
number = +number;
echo number + 1 + "\n"; // out: 43
echo words * 2;
// fails: 11:12: but got a string that spells no integer (`plain words`) and an integer
