// An assignment many scopes below its variable, where inference stops following the order of things.
value = 20;
echo value + 1 + "\n"; // out: 21
{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{
  value = "deep";
}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}
echo value + 1 + "\n"; // out: deep1
value = 30;
echo value + 1 + "\n"; // out: 31
