<alloy>
<instance bitwidth="4" maxseq="4" mintrace="1" maxtrace="3" command="Run passed for exactly 2 Runner, 1 Baton" filename="relay.als" tracelength="3" looplength="2">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Runner" ID="4" parentID="2">
    <atom label="Runner$0"/>
    <atom label="Runner$1"/>
  </sig>
  <sig label="this/Baton" ID="5" parentID="2" var="yes"/>
  <field label="holds" ID="6" parentID="4" var="yes">
    <types><type ID="4"/><type ID="5"/></types>
  </field>
</instance>
<instance bitwidth="4" maxseq="4" mintrace="1" maxtrace="3" command="Run passed for exactly 2 Runner, 1 Baton" filename="relay.als" tracelength="3" looplength="2">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Runner" ID="4" parentID="2">
    <atom label="Runner$0"/>
    <atom label="Runner$1"/>
  </sig>
  <sig label="this/Baton" ID="5" parentID="2" var="yes">
    <atom label="Baton$0"/>
  </sig>
  <field label="holds" ID="6" parentID="4" var="yes">
    <tuple><atom label="Runner$0"/><atom label="Baton$0"/></tuple>
    <types><type ID="4"/><type ID="5"/></types>
  </field>
</instance>
<instance bitwidth="4" maxseq="4" mintrace="1" maxtrace="3" command="Run passed for exactly 2 Runner, 1 Baton" filename="relay.als" tracelength="3" looplength="2">
  <sig label="seq/Int" ID="0" parentID="1" builtin="yes"/>
  <sig label="Int" ID="1" parentID="2" builtin="yes"/>
  <sig label="univ" ID="2" builtin="yes"/>
  <sig label="String" ID="3" parentID="2" builtin="yes"/>
  <sig label="this/Runner" ID="4" parentID="2">
    <atom label="Runner$0"/>
    <atom label="Runner$1"/>
  </sig>
  <sig label="this/Baton" ID="5" parentID="2" var="yes">
    <atom label="Baton$0"/>
  </sig>
  <field label="holds" ID="6" parentID="4" var="yes">
    <tuple><atom label="Runner$1"/><atom label="Baton$0"/></tuple>
    <types><type ID="4"/><type ID="5"/></types>
  </field>
</instance>
</alloy>
