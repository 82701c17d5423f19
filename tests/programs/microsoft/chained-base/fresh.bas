10 REM One that passes none does not
20 A(0)=2:PRINT A(0);N
