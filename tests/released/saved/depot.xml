<alloy>
<instance bitwidth="4" maxseq="4" mintrace="-1" maxtrace="-1" command="Run stock" filename="depot.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Crate" ID="4" parentID="2">
    <atom label="Crate$0"/>
  </sig>
</instance>
</alloy>
<alloy>
<instance bitwidth="4" maxseq="4" mintrace="-1" maxtrace="-1" command="Run stock" filename="depot.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Crate" ID="4" parentID="2">
    <atom label="Crate$0"/>
  </sig>
  <sig label="this/Tag" ID="5" parentID="2">
    <atom label="Tag$0"/>
  </sig>
  <field label="tag" ID="6" parentID="4">
    <tuple><atom label="Crate$0"/><atom label="Tag$0"/></tuple>
    <types><type ID="4"/><type ID="5"/></types>
  </field>
</instance>
</alloy>
<alloy>
<instance bitwidth="4" maxseq="4" mintrace="-1" maxtrace="-1" command="Run stock" filename="depot.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Crate" ID="4" parentID="2">
    <atom label="Crate$0"/>
    <atom label="Crate$1"/>
  </sig>
</instance>
</alloy>
<alloy>
<instance bitwidth="4" maxseq="4" mintrace="-1" maxtrace="-1" command="Run stock" filename="depot.als" tracelength="1" looplength="1">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Crate" ID="4" parentID="2">
    <atom label="Crate$0"/>
    <atom label="Crate$1"/>
  </sig>
  <sig label="this/Tag" ID="5" parentID="2">
    <atom label="Tag$0"/>
    <atom label="Tag$1"/>
  </sig>
  <field label="tag" ID="6" parentID="4">
    <tuple><atom label="Crate$0"/><atom label="Tag$0"/></tuple>
    <tuple><atom label="Crate$1"/><atom label="Tag$1"/></tuple>
    <types><type ID="4"/><type ID="5"/></types>
  </field>
</instance>
</alloy>
