100 rem Random numeric and string files
110 file #1:"numbers"\print lof(#1);typ(#1,"string");mar(#1)
120 write #1:10,20,1/3\reset #1:1\write #1:21\print loc(#1);lof(#1);mar(#1)
130 file #1:"numbers"\read #1:i,v(i)\print i;v(10);typ(#1,"numeric");per(#1,"print")
140 dim m(2,2)\mat m=idn\reset #1:lof(#1)\mat write #1:m
150 reset #1:2\mat read #1:v(5)\mat print v;
160 if more #1 then 210
170 file #2:"words"\margin #2:4\write #2:"ab ","abcdefg"
180 file #2:"words"\mat read #2:w$(2)\print w$(1);w$(2);mar(#2)
190 scratch #1\write #1:"0123456789abc"\reset #1:0\read #1:a$\print a$
200 file #3:"*"\mat write #3:w$\print lof(#3)
210 end
