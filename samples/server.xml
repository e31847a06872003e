<server>
  <listen host="0.0.0.0" port="8443" timeout="30"/>
  <log level="warn" keep="14"/>
</server>
