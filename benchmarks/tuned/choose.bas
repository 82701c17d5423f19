10 rem binomial coefficients, by pascal's rule
20 def fnc(n,k)
30 let fnc=1
40 if k=0 then 70
50 if k=n then 70
60 let fnc=fnc(n-1,k-1)+fnc(n-1,k)
70 fnend
80 input n
90 print fnc(n,12)
100 end
