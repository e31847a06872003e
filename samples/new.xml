<?xml version="1.0" encoding="UTF-8"?>
<!-- Stock of the Harbour Street bicycle workshop -->
<stock updated="2026-03-09">
  <shelf name="Wheels">
    <item sku="W-210">
      <name>Touring rim, 36 holes</name>
      <price currency="EUR">34.50</price>
      <note>Double-walled, with eyelets. Takes tyres from 32 to 47 mm, and suits both rim and disc brakes on a loaded touring bicycle.</note>
    </item>
    <item sku="W-355">
      <name>Inner tube, 28 inch</name>
      <price currency="EUR">7.40</price>
    </item>
    <item sku="W-402">
      <name>Rim tape, 18 mm</name>
      <price currency="EUR">2.80</price>
    </item>
  </shelf>
  <shelf name="Lights">
    <item sku="L-120">
      <name>Hub dynamo, 3 W</name>
      <price currency="EUR">74.00</price>
      <note>Sealed bearings. Order the <em>short</em> spokes with it.</note>
    </item>
    <item sku="L-044">
      <name>Front lamp, 40 lux</name>
      <price currency="EUR">27.00</price>
    </item>
  </shelf>
</stock>
