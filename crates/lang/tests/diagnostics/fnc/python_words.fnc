a = 1;
if (a > 0 and a < 9) echo "digit";
if (not a == 0) echo "not zero";
ready = True;
echo ready;
