10 DIM F$[40],A$[12]
20 PRINT USING "[###]";-12.9;0;1000
30 PRINT USING "[+##.##]";1.239;-.5
40 PRINT USING "[-##] [----] [++++]";-7;0;42
50 PRINT USING "[$$###.##] [$$,$$$] [$#,###]";12.349;234;5
60 PRINT USING "[$**,***.##] [-$$$.##]";42.5;-3
70 PRINT USING "[-$#,###.##]";-123456
80 PRINT USING "[##.##^^^^]";12345;.00012
90 F$="SKIP ## OF ##" \ PRINT USING F$[6,7];"PAGE";1;2;TAB(15);"END"
100 A$=3.999;"/" USING "#.##" \ PRINT A$
110 A$="ABCDEFGH" \ LET A$[3,5]=7 USING "###" \ PRINT A$
120 F$="##.#" \ F$=2.55 USING F$ \ PRINT F$
130 F$="##" \ A$="N" \ A$=A$;4 USING F$ \ PRINT A$
