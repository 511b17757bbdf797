<alloy builddate="2025-01-09T08:17:18.350Z">

<instance bitwidth="5" maxseq="3" mintrace="-1" maxtrace="-1" command="Run stocked for 2 but 5 int, 3 seq" filename="" tracelength="1" looplength="1">

<sig label="seq/Int" ID="0" parentID="1" builtin="yes">
</sig>

<sig label="Int" ID="1" parentID="2" builtin="yes">
</sig>

<sig label="String" ID="3" parentID="2" builtin="yes">
   <atom label="&quot;a &lt;b&gt; &amp; c&quot;"/>
   <atom label="&quot;maps&quot;"/>
</sig>

<sig label="this/Red" ID="4" parentID="5" one="yes">
   <atom label="Red$0"/>
</sig>

<sig label="this/Blue" ID="6" parentID="5" one="yes">
   <atom label="Blue$0"/>
</sig>

<sig label="this/Colour" ID="5" parentID="2" abstract="yes" enum="yes">
</sig>

<sig label="this/Book" ID="7" parentID="8">
   <atom label="Book$0"/>
</sig>

<field label="pages" ID="9" parentID="7">
   <tuple> <atom label="Book$0"/> <atom label="13"/> </tuple>
   <types> <type ID="7"/> <type ID="1"/> </types>
</field>

<sig label="this/Atlas" ID="10" parentID="8" one="yes">
   <atom label="Atlas$0"/>
</sig>

<sig label="this/Item" ID="8" parentID="2" abstract="yes">
</sig>

<field label="title" ID="11" parentID="8">
   <tuple> <atom label="Atlas$0"/> <atom label="&quot;maps&quot;"/> </tuple>
   <tuple> <atom label="Book$0"/> <atom label="&quot;a &lt;b&gt; &amp; c&quot;"/> </tuple>
   <types> <type ID="8"/> <type ID="3"/> </types>
</field>

<field label="colour" ID="12" parentID="8">
   <tuple> <atom label="Atlas$0"/> <atom label="Blue$0"/> </tuple>
   <tuple> <atom label="Book$0"/> <atom label="Red$0"/> </tuple>
   <types> <type ID="8"/> <type ID="5"/> </types>
</field>

<sig label="this/Shelf" ID="13" parentID="2">
   <atom label="Shelf$0"/>
   <atom label="Shelf$1"/>
</sig>

<field label="row" ID="14" parentID="13">
   <tuple> <atom label="Shelf$0"/> <atom label="0"/> <atom label="Atlas$0"/> </tuple>
   <tuple> <atom label="Shelf$0"/> <atom label="1"/> <atom label="Book$0"/> </tuple>
   <types> <type ID="13"/> <type ID="0"/> <type ID="8"/> </types>
</field>

<sig label="ordering/Ord" ID="15" parentID="2" one="yes" private="yes">
   <atom label="ordering/Ord$0"/>
</sig>

<field label="First" ID="16" parentID="15" private="yes">
   <tuple> <atom label="ordering/Ord$0"/> <atom label="Shelf$0"/> </tuple>
   <types> <type ID="15"/> <type ID="13"/> </types>
</field>

<field label="Next" ID="17" parentID="15" private="yes">
   <tuple> <atom label="ordering/Ord$0"/> <atom label="Shelf$0"/> <atom label="Shelf$1"/> </tuple>
   <types> <type ID="15"/> <type ID="13"/> <type ID="13"/> </types>
</field>

<sig label="open$3/Ord" ID="18" parentID="2" one="yes" private="yes">
   <atom label="open$3/Ord$0"/>
</sig>

<field label="First" ID="19" parentID="18" private="yes">
   <tuple> <atom label="open$3/Ord$0"/> <atom label="Red$0"/> </tuple>
   <types> <type ID="18"/> <type ID="5"/> </types>
</field>

<field label="Next" ID="20" parentID="18" private="yes">
   <tuple> <atom label="open$3/Ord$0"/> <atom label="Red$0"/> <atom label="Blue$0"/> </tuple>
   <types> <type ID="18"/> <type ID="5"/> <type ID="5"/> </types>
</field>

<sig label="univ" ID="2" builtin="yes">
</sig>

<sig label="this/Lent" ID="21">
   <atom label="Book$0"/>
   <type ID="8"/>
</sig>

<skolem label="$stocked_b" ID="22">
   <tuple> <atom label="Book$0"/> </tuple>
   <types> <type ID="7"/> </types>
</skolem>

<skolem label="$stocked_s" ID="23">
   <tuple> <atom label="Atlas$0"/> </tuple>
   <types> <type ID="8"/> </types>
</skolem>

</instance>

</alloy>
