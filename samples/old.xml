<?xml version="1.0" encoding="UTF-8"?>
<!-- Stock of the Harbour Street bicycle workshop -->
<stock updated="2026-03-02">
  <shelf name="Wheels">
    <item sku="W-210">
      <name>Touring rim, 36 holes</name>
      <price currency="EUR">34.50</price>
      <note>Double-walled, with eyelets. Takes tyres from 28 to 47 mm, and suits both rim and disc brakes on a loaded touring bicycle.</note>
    </item>
    <item sku="W-355">
      <name>Inner tube, 28 inch</name>
      <price currency="EUR">6.90</price>
    </item>
    <item sku="L-120">
      <name>Hub dynamo, 3 W</name>
      <price currency="EUR">79.00</price>
      <note>Sealed bearings. Order the <em>short</em> spokes with it.</note>
    </item>
  </shelf>
  <shelf name="Lights">
    <item sku="L-044">
      <name>Front lamp, 40 lux</name>
      <price currency="EUR">27.00</price>
    </item>
    <item sku="L-051">
      <name>Rear lamp for batteries</name>
      <price currency="EUR">12.40</price>
    </item>
  </shelf>
</stock>
