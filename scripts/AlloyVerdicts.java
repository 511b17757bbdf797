import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.A4Solution;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Scanner;
import kodkod.engine.satlab.SATFactory;

/**
 * Solves single commands with Alloy 6, in one JVM for many models.
 *
 * <p>A request is a line "OVERFLOW INDEX PATH", where OVERFLOW is "wrap" or "prevent". The reply is one line: "sat",
 * "unsat", or "error:" and why.
 */
public class AlloyVerdicts {
    public static void main(String[] arguments) {
        // Kodkod logs every step.
        System.setErr(new PrintStream(OutputStream.nullOutputStream()));
        for (Scanner requests = new Scanner(System.in); requests.hasNextLine(); ) {
            String[] request = requests.nextLine().split(" ", 3);
            try {
                System.out.println(verdict(request[0].equals("prevent"), Integer.parseInt(request[1]), request[2]));
            } catch (RuntimeException error) {
                System.out.println("error: " + error.toString().replaceAll("\\s+", " "));
            }
        }
    }

    private static String verdict(boolean preventsOverflow, int index, String path) {
        CompModule model = CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, path);
        A4Options options = new A4Options();
        options.solver = SATFactory.find("minisat").orElse(SATFactory.DEFAULT);
        options.noOverflow = preventsOverflow;
        A4Solution solution = TranslateAlloyToKodkod.execute_command(
                A4Reporter.NOP, model.getAllReachableSigs(), model.getAllCommands().get(index), options);
        return solution.satisfiable() ? "sat" : "unsat";
    }
}
