<alloy>
<instance bitwidth="5" maxseq="3" mintrace="-1" maxtrace="-1" command="Run stocked for 2 but 5 Int, 3 seq" filename="shelf.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes">
    <atom label="&quot;a &lt;b&gt; &amp; c&quot;"/>
    <atom label="&quot;maps&quot;"/>
  </sig>
  <sig label="this/Colour" ID="4" parentID="2" abstract="yes" enum="yes"/>
  <sig label="this/Red" ID="5" parentID="4" one="yes">
    <atom label="Red$0"/>
  </sig>
  <sig label="this/Blue" ID="6" parentID="4" one="yes">
    <atom label="Blue$0"/>
  </sig>
  <sig label="this/Item" ID="7" parentID="2" abstract="yes"/>
  <sig label="this/Book" ID="8" parentID="7">
    <atom label="Book$0"/>
  </sig>
  <sig label="this/Atlas" ID="9" parentID="7" one="yes">
    <atom label="Atlas$0"/>
  </sig>
  <sig label="this/Lent" ID="10">
    <atom label="Book$0"/>
    <type ID="7"/>
  </sig>
  <sig label="this/Shelf" ID="11" parentID="2">
    <atom label="Shelf$0"/>
    <atom label="Shelf$1"/>
  </sig>
  <sig label="ordering/Ord" ID="12" parentID="2" one="yes" private="yes">
    <atom label="ordering/Ord$0"/>
  </sig>
  <sig label="open$3/Ord" ID="13" parentID="2" one="yes" private="yes">
    <atom label="open$3/Ord$0"/>
  </sig>
  <field label="title" ID="14" parentID="7">
    <tuple><atom label="Book$0"/><atom label="&quot;a &lt;b&gt; &amp; c&quot;"/></tuple>
    <tuple><atom label="Atlas$0"/><atom label="&quot;maps&quot;"/></tuple>
    <types><type ID="7"/><type ID="3"/></types>
  </field>
  <field label="colour" ID="15" parentID="7">
    <tuple><atom label="Book$0"/><atom label="Blue$0"/></tuple>
    <tuple><atom label="Atlas$0"/><atom label="Blue$0"/></tuple>
    <types><type ID="7"/><type ID="4"/></types>
  </field>
  <field label="pages" ID="16" parentID="8">
    <tuple><atom label="Book$0"/><atom label="13"/></tuple>
    <types><type ID="8"/><type ID="1"/></types>
  </field>
  <field label="row" ID="17" parentID="11">
    <tuple><atom label="Shelf$0"/><atom label="0"/><atom label="Book$0"/></tuple>
    <tuple><atom label="Shelf$0"/><atom label="1"/><atom label="Book$0"/></tuple>
    <types><type ID="11"/><type ID="0"/><type ID="7"/></types>
  </field>
  <field label="First" ID="18" parentID="12" private="yes">
    <tuple><atom label="ordering/Ord$0"/><atom label="Shelf$0"/></tuple>
    <types><type ID="12"/><type ID="11"/></types>
  </field>
  <field label="Next" ID="19" parentID="12" private="yes">
    <tuple><atom label="ordering/Ord$0"/><atom label="Shelf$0"/><atom label="Shelf$1"/></tuple>
    <types><type ID="12"/><type ID="11"/><type ID="11"/></types>
  </field>
  <field label="First" ID="20" parentID="13" private="yes">
    <tuple><atom label="open$3/Ord$0"/><atom label="Red$0"/></tuple>
    <types><type ID="13"/><type ID="4"/></types>
  </field>
  <field label="Next" ID="21" parentID="13" private="yes">
    <tuple><atom label="open$3/Ord$0"/><atom label="Red$0"/><atom label="Blue$0"/></tuple>
    <types><type ID="13"/><type ID="4"/><type ID="4"/></types>
  </field>
  <skolem label="$stocked_b" ID="22">
    <tuple><atom label="Book$0"/></tuple>
    <types><type ID="8"/></types>
  </skolem>
  <skolem label="$stocked_s" ID="23">
    <tuple><atom label="Atlas$0"/></tuple>
    <types><type ID="7"/></types>
  </skolem>
</instance>
</alloy>
