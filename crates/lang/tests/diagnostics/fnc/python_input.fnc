name = input("Name? ");
echo name;
