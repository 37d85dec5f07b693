echo "caf\u00e9";
echo "and\or\n";
