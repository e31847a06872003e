<libs>
  <lib name="csv" version="1.2" scope="test"/>
  <lib name="http" version="4.0" scope="main"/>
  <lib name="zip" version="2.1" scope="main"/>
</libs>
