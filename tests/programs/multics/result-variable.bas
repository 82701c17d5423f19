10 rem Inside a function its name is a variable for statements other than let
20 print fnr(50);fnr(200);fnd;fnc$
30 def fnr(n)
40 for fnr=1 to 10
50 if fnr*fnr>n then 70
60 next fnr
70 fnend
80 def fnd
90 read fnd
100 fnend
110 def fnc$
120 v(0)=1 \ v(1)=120 \ change v to fnc$
130 fnend
140 data 42
150 end
