10 rem the fewest coins that make each amount
20 dim c(8), f(3000)
30 input r
40 read k, n
50 for i=1 to k
60 read c(i)
70 next i
80 data 6, 3000, 1, 3, 7, 12, 25, 60
90 for t=1 to r
100 for a=1 to n
110 let f(a)=9999
120 next a
130 for i=1 to k
140 for a=c(i) to n
150 if f(a-c(i))+1>=f(a) then 170
160 let f(a)=f(a-c(i))+1
170 next a
180 next i
190 let z=z+f(n-mod(t,50))
200 next t
210 print mod(z,100000)
220 end
