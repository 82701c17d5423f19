10 rem a "\" in quotes ends nothing \ print "one"
20 rem nor does asc(\) or one after an open " quote \ print "never"
30 rem it's a comment from here on, so " means nothing \ print "two"
40 dim w$(1)
50 file #1: "*"
60 scratch #1:
70 print #1: "x, y" \ print #1: \ print #1: "z"
80 reset #1:
90 linput #1: a$, b$,
100 mat linput #1: w$,
110 print a$; "/"; b$; "/"; w$(1); val(b$); val("  "); tst("")
120 end
