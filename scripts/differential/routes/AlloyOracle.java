import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.ast.Command;
import edu.mit.csail.sdg.ast.Sig;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.A4Solution;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.HashSet;
import java.util.Scanner;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.regex.Pattern;
import kodkod.engine.satlab.SATFactory;

/**
 * Counts instances with Alloy 6, in one JVM for many models.
 *
 * <p>It first prints "ready". A request is a line "LIMIT PATH". The reply is one line: "rejected", or for each command
 * its number of instances up to the limit, "refused", "unsupported" if it is higher-order or Alloy itself fails, or
 * "undecided" if Alloy keeps repeating instances.
 */
public class AlloyOracle {
    /**
     * The models' own skolems, which are named x0, x1, ..., and every other relation but a parent's remainder and
     * those that name one atom. Alloy's further skolems come from its encoding of scopes.
     */
    private static final Pattern COMPARED = Pattern.compile("\\$(.*_)?x\\d+.*|[^$]*(?<!_remainder)");

    private static final int MOST_REPEATS = 16;

    public static void main(String[] arguments) {
        // Kodkod logs every step.
        System.setErr(new PrintStream(OutputStream.nullOutputStream()));
        System.out.println("ready");
        for (Scanner requests = new Scanner(System.in); requests.hasNextLine(); ) {
            String[] request = requests.nextLine().split(" ", 2);
            System.out.println(reply(Integer.parseInt(request[0]), request[1]));
        }
    }

    private static String reply(int limit, String path) {
        CompModule model;
        try {
            model = CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, path);
        } catch (RuntimeException rejection) {
            return "rejected";
        }
        StringJoiner counts = new StringJoiner(" ");
        for (Command command : model.getAllCommands()) {
            try {
                counts.add(count(model, command, limit));
            } catch (edu.mit.csail.sdg.alloy4.ErrorSyntax | edu.mit.csail.sdg.alloy4.ErrorType refusal) {
                counts.add(refusal.msg.contains("higher-order") ? "unsupported" : "refused");
            } catch (RuntimeException failure) {
                counts.add("unsupported");
            }
        }
        return counts.toString();
    }

    private static String count(CompModule model, Command command, int limit) {
        A4Options options = new A4Options();
        options.solver = SATFactory.find("minisat").orElse(SATFactory.DEFAULT);
        options.noOverflow = false;
        options.skolemDepth = 0;
        options.symmetry = 0;
        options.inferPartialInstance = false;
        A4Solution solution =
                TranslateAlloyToKodkod.execute_command(A4Reporter.NOP, model.getAllReachableSigs(), command, options);
        if (limit == 1) {
            return solution.satisfiable() ? "1" : "0";
        }
        // Alloy repeats an instance when a signature that is not abstract has children.
        Set<String> distinct = new HashSet<>();
        for (int tries = 0; solution.satisfiable() && distinct.size() < limit; solution = solution.next()) {
            if (++tries > MOST_REPEATS * limit) {
                return "undecided";
            }
            distinct.add(contents(model, solution));
        }
        return Integer.toString(distinct.size());
    }

    /** The signatures, fields and skolems, in the atoms of the bounds and not the renamed ones. */
    private static String contents(CompModule model, A4Solution solution) {
        StringBuilder text = new StringBuilder();
        for (Sig sig : model.getAllReachableUserDefinedSigs()) {
            if (sig instanceof Sig.PrimSig parent && parent.isAbstract == null && !parent.children().isEmpty()) {
                text.append(solution.eval(sig).debugGetKodkodTupleset().indexView());
            }
        }
        // The relations come in no fixed order, and two skolems can share a name.
        Set<String> values = new TreeSet<>();
        solution.debugExtractKInstance().relationTuples().forEach((relation, tuples) -> {
            if (COMPARED.matcher(relation.name()).matches()) {
                values.add(relation.name() + System.identityHashCode(relation) + tuples.indexView());
            }
        });
        return text.append(values).toString();
    }
}
