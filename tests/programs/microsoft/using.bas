10 REM PRINT USING
20 PRINT USING "!|\  \|&|";"abc";"abcdef";"abc"
30 PRINT USING "##.## ";1.234;-1.236;.5;123.4
40 PRINT USING "+## ##+ ##- ##-";1;-2;3;-4
50 PRINT USING "**##.# $$##.## **$##.##";1.2;3.4;5.6
60 PRINT USING "#,###,###.## .##";1234567.891#;.25
70 PRINT USING "##.##^^^^ +.##^^^^ #.##^^^^";1234.5;-.00123;1234.6#
80 PRINT USING "_#_!# and # end";1
90 PRINT USING "[#]";1,2;:PRINT "held"
110 PRINT USING "#.## ";-.5;0;9.999
