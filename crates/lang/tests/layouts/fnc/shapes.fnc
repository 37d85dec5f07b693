function twice(n)return n*2;function nothing(){}
function sign(n){if(n<0)return-1;else if(n>0)return+1;else return;}


var a;var b=- -1;input a;{b=!!true;{}}
if(a==""){echo"none";}else if(b)echo"some";else{echo "two
   lines  ";}
if(a)if(b)nothing();else twice(1);
for(i=1 to 10 step 2)for(j=i to 10)echo i*j;
while a<3 a=a+1;while(a<9)a=a+1;while a{a=false;}
to=1;step=2;var=3;for(to=to to step step var)while=to;
echo"The first number is "+a+", the second number is "+b+", and the two together come to "+to+" in all.\n";
if(twice(the_first_amount)>the_second_amount&&twice(the_second_amount)>the_third_amount&&sign(the_rest)==0){report(twice(the_first_amount),"is more than the second, which is more than the third",sign(the_rest));}
if(a)echo"a line that is too long to stand after the head of its statement, so it goes below\n";
for(index=twice(the_first_amount)+the_second_amount to twice(the_third_amount)-the_rest step sign(the_rest)){}
