<alloy>
<instance bitwidth="4" maxseq="4" mintrace="-1" maxtrace="-1" command="Check grows" filename="wide.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Meter" ID="4" parentID="2" one="yes">
    <atom label="Meter$0"/>
  </sig>
  <field label="reading" ID="5" parentID="4">
    <tuple><atom label="Meter$0"/><atom label="7"/></tuple>
    <types><type ID="4"/><type ID="1"/></types>
  </field>
</instance>
</alloy>
