100 rem Terminal-format files, their names and attachments
110 file #1:">udd>notes"
120 print typ(#1,"terminal");typ(#1,"tty");typ(#0,"tty");typ(#2,"any");typ(#1,"what");
130 print per(#1,"linput");per(#1,"write");per(#1,"what");mar(#1)
140 input #1:a,b$,c$,\input #1:d\linput #1:e$\print a;b$;c$;d;e$
150 if more #1 then 290\print #1:"added";\print hps(#1)
160 reset #1
170 linput #1:e$\n=n+1\if end #1 then 180\goto 170
180 print n;e$
190 file #2.9:"udd>x<report"\margin #2:12
200 print #2:"abcdefgh";"ijklm"\print #2\print #2:using "-#.#",2.25
210 dim v(2),w(2),l$(2)\mat v=con\mat print #2:using "+#+#",v
220 file #3:"*"\mat print #3:v\reset #3\mat input #3:w(2)\reset #3\mat linput #3:l$
230 print w(2);"[";l$(1);"]";l$(2)
240 scratch #3\if more #3 then 290
250 file #4:":error_output"\print #4:"to stderr"
260 file #4:":o syn_ user_output"\print #4:"to stdout"
270 file #4:":user_input"\linput #4:e$
280 file #4:":log vfile_ log"\print #4:e$;
290 end
