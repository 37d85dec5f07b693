// Lists the ways to pay an amount in coins: counts them, and those with at most `purse` coins.
function coin(kind) {
  if (kind == 1) return 1;
  if (kind == 2) return 5;
  if (kind == 3) return 10;
  if (kind == 4) return 25;
  return 50;
}

function change(amount, purse) {
  var ways = 0;
  var light = 0;

  function pay(rest, kind, coins) {
    if (rest == 0) {
      ways = ways + 1;
      if (coins <= purse) light = light + 1;
    } else if (rest > 0 && kind > 0) {
      pay(rest - coin(kind), kind, coins + 1);
      pay(rest, kind - 1, coins);
    }
  }

  pay(amount, 5, 0);
  echo ways + " " + light + "\n";
}

input line;
change(+line, line / 10);
