100 rem Arithmetic faults after which the program goes on
110 print -1/z;1e38*-10;exp(89)
120 print 1e-30*1e-30;exp(-100);z^-1
130 print log(z);clg(-1);sqr(-4);(-9)^.5
140 for i=1 to 3
150 print "once, with neither next nor end"
