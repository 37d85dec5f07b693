n = 3;
if (n <> 0) echo "some";
if (n > 2) then echo "many";
