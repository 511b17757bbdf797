import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.alloy4.XMLNode;
import edu.mit.csail.sdg.ast.Expr;
import edu.mit.csail.sdg.ast.Sig;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Solution;
import edu.mit.csail.sdg.translator.A4SolutionReader;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.File;
import java.util.List;
import java.util.Scanner;
import kodkod.ast.Formula;
import kodkod.engine.Evaluator;
import kodkod.engine.Solver;
import kodkod.engine.config.Options;
import kodkod.engine.fol2sat.HigherOrderDeclException;
import kodkod.instance.Bounds;
import kodkod.instance.Instance;

/**
 * Asks Alloy whether an instance in XML satisfies a command. check_xml.py drives it.
 *
 * <p>Each line of input holds a model's path, a command's index, the XML's path and an overflow mode, separated by
 * tabs. Each line of output is an outcome, a tab and any detail.
 */
public final class XmlJudge {
    /** Requests for one model come together, and parsing it takes longer than most evaluations. */
    private static String modelPath;

    private static CompModule model;

    public static void main(String[] arguments) {
        Scanner requests = new Scanner(System.in, "UTF-8");
        while (requests.hasNextLine()) {
            String[] words = requests.nextLine().split("\t");
            System.out.println(judge(words[0], Integer.parseInt(words[1]), words[2], words[3].equals("prevent")));
        }
    }

    private static String judge(String path, int command, String xml, boolean preventOverflow) {
        String failure = "not loaded";
        try {
            if (!path.equals(modelPath)) {
                model = CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, path);
                modelPath = path;
            }
            List<Sig> declared = model.getAllReachableSigs();
            A4Solution solution = A4SolutionReader.read(declared, new XMLNode(new File(xml)));
            // Alloy invents a signature for a label that it does not know, and leaves the real one empty.
            for (Sig sig : solution.getAllReachableSigs()) {
                if (!declared.contains(sig)) {
                    return "not loaded\tthe model has no signature " + sig.label;
                }
            }
            failure = "not evaluated";
            Expr formula = model.getAllCommands().get(command).formula;
            options(solution).setNoOverflow(preventOverflow);
            try {
                return solution.eval(formula) + "\t";
            } catch (HigherOrderDeclException quantifiesOverRelations) {
                return solvable(solution, formula) + "\tby solving";
            }
        } catch (Exception | StackOverflowError | OutOfMemoryError error) {
            return failure + "\t" + error.toString().replaceAll("\\s+", " ");
        }
    }

    /** Alloy has no public way to choose the overflow mode of its evaluator. */
    private static Options options(A4Solution solution) throws ReflectiveOperationException {
        java.lang.reflect.Field evaluator = A4Solution.class.getDeclaredField("eval");
        evaluator.setAccessible(true);
        return ((Evaluator) evaluator.get(solution)).options();
    }

    /** The evaluator refuses `some s: set A`, but the solver takes it, with every relation fixed to the instance. */
    private static boolean solvable(A4Solution solution, Expr formula) throws ReflectiveOperationException {
        Instance instance = solution.debugExtractKInstance();
        Bounds bounds = new Bounds(instance.universe());
        instance.relationTuples().forEach(bounds::boundExactly);
        instance.intTuples().forEach(entry -> bounds.boundExactly(entry.index(), entry.value()));
        Solver solver = new Solver();
        solver.options().setBitwidth(options(solution).bitwidth());
        solver.options().setNoOverflow(options(solution).noOverflow());
        return solver.solve((Formula) TranslateAlloyToKodkod.alloy2kodkod(solution, formula), bounds).sat();
    }
}
