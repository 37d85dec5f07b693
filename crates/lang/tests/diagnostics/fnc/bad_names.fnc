$price = 3;
größe = $price;
echo größe;
function for(n) echo n;
