echo "C:\Users\tom";
