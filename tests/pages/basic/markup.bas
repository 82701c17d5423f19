10 REM </code><script>document.title="SCRIPT"</script>
20 PRINT "<img src=x onerror=document.title='IMAGE'>"
30 PRINT )(
