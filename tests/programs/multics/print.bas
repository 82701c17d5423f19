100 rem Zones, tab, spc and the margin
110 print 1,"a",,-2
120 print 1,2,3,4,5,6
130 print "ab";tab(5.9);"c";tab(2);"d";spc(2);"e";hps(#0);mar(#0)
140 print ;;"x";\print "y",\print "z"
150 margin 10
160 print "12345";"678901";tab(18);"t";spc(5);"u"
170 print "abcdefghijklm"
180 margin #0:0
190 print tab(80);"far"
200 print "open";
210 end
