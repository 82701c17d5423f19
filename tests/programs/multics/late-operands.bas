100 rem A plain operand is read when its operator runs.
110 dim v(3), m(3,3)
120 def fnb(x)
130 n = n + 1 \ v(1) = v(1) + 10 \ s$ = s$ & "+"
140 fnb = x
150 fnend
160 def fnc$(x$)
170 s$ = "new" \ fnc$ = x$
180 fnend
190 def fnd(x, y) = x * 100 + y
200 def fnp(x)
210 print "<"; \ n = n + 1 \ fnp = x
220 fnend
300 n = 5 \ print n - fnb(1); -n + fnb(0); (n) / fnb(2)
310 n = 1 \ print n + n * fnb(3); n + n + fnb(0); n ^ fnb(2)
320 n = 1 \ v(1) = 0 \ print v(n) + fnb(0)
330 n = 1 \ print fnd(n, fnb(7)); max(n, fnb(0)); mod(n, fnb(3))
340 n = 1 \ m(2,3) = 23 \ print m(n, fnb(3))
350 s$ = "old" \ print s$ & fnc$("!")
360 s$ = "old" \ print s$ & "," & fnc$("!")
370 s$ = "old" \ print s$ & (s$ & fnc$("!"))
380 s$ = "ab" \ n = 1 \ print seg$(s$, n, fnb(9))
390 n = 1 \ print n; n + fnp(0); n
400 n = 1 \ v(n) = n + fnb(0) \ print v(1)
410 n = 0
420 if n < fnb(3) then 420
430 print n
440 n = 1 \ call "twice": n, fnb
450 print v(n + 9) + fnp(0)
460 end
500 sub "twice": k, fnq
510 print k + fnq(0)
520 subend
