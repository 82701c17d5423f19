100 rem Formats
110 print using "-## +## -##.## -.## $##.## $+#,###.##",476,0,17.479,-.23,5,1234.5
120 print using "-## +## -",-476,476,-7
130 print using "$-#,###.00",18.43
140 print using "-##.##^^^^^/+#.#^^^^^/",123.4,-1.234e14
150 print using "<###/>###/<##/>##/<1#2#","ab","ab","alpha","alpha","xyz"
160 print using "n=-# ",1,2;
170 print "more"
180 print using "a -# b -#",1
190 print using "plain"
200 print using "-###########",123456789012
210 dim m(2,2),v$(2)\mat m=idn\v$(1)="p"\v$(2)="q"
220 mat print using "-# -#",m
230 mat print using "<#<#",v$
240 end
