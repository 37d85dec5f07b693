```fnc
echo "hello";
```
