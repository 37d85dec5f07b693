local function digit(d)
  if d == 0 then return "o" end
  if d == 1 then return "i" end
  return "z"
end

local function forwards(n)
  if n < 3 then return digit(n) end
  return forwards(math.floor(n / 3)) .. digit(n % 3)
end

local palindromes, last = 0, ""
for i = 1, io.read("*n") do
  local backwards, rest = "", i
  while rest > 0 do
    backwards = backwards .. digit(rest % 3)
    rest = math.floor(rest / 3)
  end
  local word = "<" .. forwards(i) .. ">"
  if word == "<" .. backwards .. ">" then palindromes = palindromes + 1 end
  if word > last then last = word end
end
io.write(palindromes, " ", last, "\n")
