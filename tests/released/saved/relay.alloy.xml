<alloy builddate="2025-01-09T08:17:18.350Z">

<instance bitwidth="4" maxseq="4" mintrace="1" maxtrace="10" command="Run passed for exactly 2 Runner, 1 Baton" filename="" tracelength="3" looplength="2">

<sig label="seq/Int" ID="0" parentID="1" builtin="yes">
</sig>

<sig label="Int" ID="1" parentID="2" builtin="yes">
</sig>

<sig label="String" ID="3" parentID="2" builtin="yes">
</sig>

<sig label="this/Runner" ID="4" parentID="2">
   <atom label="Runner$0"/>
   <atom label="Runner$1"/>
</sig>

<field label="holds" ID="5" parentID="4" var="yes">
   <types> <type ID="4"/> <type ID="6"/> </types>
</field>

<sig label="this/Baton" ID="6" parentID="2" var="yes">
</sig>

<sig label="univ" ID="2" builtin="yes">
</sig>

</instance>
<instance bitwidth="4" maxseq="4" mintrace="1" maxtrace="10" command="Run passed for exactly 2 Runner, 1 Baton" filename="" tracelength="3" looplength="2">

<sig label="seq/Int" ID="0" parentID="1" builtin="yes">
</sig>

<sig label="Int" ID="1" parentID="2" builtin="yes">
</sig>

<sig label="String" ID="3" parentID="2" builtin="yes">
</sig>

<sig label="this/Runner" ID="4" parentID="2">
   <atom label="Runner$0"/>
   <atom label="Runner$1"/>
</sig>

<field label="holds" ID="5" parentID="4" var="yes">
   <tuple> <atom label="Runner$1"/> <atom label="Baton$0"/> </tuple>
   <types> <type ID="4"/> <type ID="6"/> </types>
</field>

<sig label="this/Baton" ID="6" parentID="2" var="yes">
   <atom label="Baton$0"/>
</sig>

<sig label="univ" ID="2" builtin="yes">
</sig>

</instance>
<instance bitwidth="4" maxseq="4" mintrace="1" maxtrace="10" command="Run passed for exactly 2 Runner, 1 Baton" filename="" tracelength="3" looplength="2">

<sig label="seq/Int" ID="0" parentID="1" builtin="yes">
</sig>

<sig label="Int" ID="1" parentID="2" builtin="yes">
</sig>

<sig label="String" ID="3" parentID="2" builtin="yes">
</sig>

<sig label="this/Runner" ID="4" parentID="2">
   <atom label="Runner$0"/>
   <atom label="Runner$1"/>
</sig>

<field label="holds" ID="5" parentID="4" var="yes">
   <tuple> <atom label="Runner$0"/> <atom label="Baton$0"/> </tuple>
   <types> <type ID="4"/> <type ID="6"/> </types>
</field>

<sig label="this/Baton" ID="6" parentID="2" var="yes">
   <atom label="Baton$0"/>
</sig>

<sig label="univ" ID="2" builtin="yes">
</sig>

</instance>

</alloy>
