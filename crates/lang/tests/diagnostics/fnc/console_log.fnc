total = 6 * 7;
console.log(total);
echo total;
