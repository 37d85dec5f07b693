twice( n ){return n+n}   nothing(){

}
fib(n)[ memo ]{if n<2{return n;}else{return fib(n-1)+fib(n-2)};}



last(a,b){

return a;


if a{}else{return b};return 0

}
long_sum(first_argument,second_argument){return long_sum(first_argument-1,second_argument)+long_sum(second_argument,first_argument-1)}
many(the_first_parameter,the_second_parameter,the_third_parameter,the_fourth_parameter,the_fifth_parameter,the_sixth){
if many(the_first_parameter,the_second_parameter,1,2,3,4)<many(the_third_parameter,the_fourth_parameter,5,6,7,8){
return many(twice(the_first_parameter),the_second_parameter+1,the_third_parameter,the_fourth_parameter,fib(the_sixth),0)}else{}}
either(n){if n{return twice(n)}else{return fib(n)}}
