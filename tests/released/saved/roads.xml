<alloy>
<instance bitwidth="4" maxseq="2" mintrace="-1" maxtrace="-1" command="Run run$1 for 2" filename="roads.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes">
    <atom label="&quot;Ayr&quot;"/>
  </sig>
  <sig label="this/Town" ID="4" parentID="2">
    <atom label="ayr"/>
    <atom label="bath"/>
    <atom label="cork"/>
    <atom label="Town$4"/>
  </sig>
  <sig label="this/Capital" ID="5" one="yes">
    <atom label="ayr"/>
    <type ID="4"/>
  </sig>
  <field label="road" ID="6" parentID="4">
    <tuple><atom label="ayr"/><atom label="bath"/></tuple>
    <tuple><atom label="bath"/><atom label="cork"/></tuple>
    <tuple><atom label="cork"/><atom label="Town$4"/></tuple>
    <types><type ID="4"/><type ID="4"/></types>
  </field>
  <field label="name" ID="7" parentID="4">
    <tuple><atom label="ayr"/><atom label="&quot;Ayr&quot;"/></tuple>
    <types><type ID="4"/><type ID="3"/></types>
  </field>
  <field label="size" ID="8" parentID="4">
    <tuple><atom label="bath"/><atom label="7"/></tuple>
    <types><type ID="4"/><type ID="1"/></types>
  </field>
</instance>
</alloy>
