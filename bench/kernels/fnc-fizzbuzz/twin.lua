for i = 1, io.read("*n") do
  local word = ""
  if i % 3 == 0 then word = word .. "Fizz" end
  if i % 5 == 0 then word = word .. "Buzz" end
  if word == "" then word = i end
  io.write(word, "\n")
end
