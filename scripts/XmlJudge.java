import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.alloy4.Util;
import edu.mit.csail.sdg.alloy4.XMLNode;
import edu.mit.csail.sdg.ast.Expr;
import edu.mit.csail.sdg.ast.Func;
import edu.mit.csail.sdg.ast.Sig;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Solution;
import edu.mit.csail.sdg.translator.A4SolutionReader;
import edu.mit.csail.sdg.translator.A4TupleSet;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.Set;
import java.util.TreeSet;
import kodkod.ast.Formula;
import kodkod.engine.Evaluator;
import kodkod.engine.Solver;
import kodkod.engine.config.Options;
import kodkod.engine.fol2sat.HigherOrderDeclException;
import kodkod.instance.Bounds;
import kodkod.instance.Instance;

/**
 * Asks Alloy whether an instance in XML satisfies a command, and has the right functions. check_xml.py drives it.
 *
 * <p>Each line of input holds a command's index, the XML's path and an overflow mode, separated by tabs. Each line of
 * output is an outcome, a tab and any detail. As in Alloy's evaluator, the model comes from the XML's own sources.
 */
public final class XmlJudge {
    /** Requests for one model come together, and parsing it takes longer than most evaluations. */
    private static Map<String, String> modelSources;

    private static CompModule model;

    public static void main(String[] arguments) {
        Scanner requests = new Scanner(System.in, "UTF-8");
        while (requests.hasNextLine()) {
            String[] words = requests.nextLine().split("\t");
            System.out.println(judge(Integer.parseInt(words[0]), words[1], words[2].equals("prevent")));
        }
    }

    private static String judge(int command, String path, boolean preventOverflow) {
        String failure = "not loaded";
        try {
            XMLNode xml = new XMLNode(new File(path));
            load(xml);
            List<Sig> declared = model.getAllReachableSigs();
            A4Solution solution = A4SolutionReader.read(declared, xml);
            // Alloy invents a signature for a label that it does not know, and leaves the real one empty.
            for (Sig sig : solution.getAllReachableSigs()) {
                if (!declared.contains(sig)) {
                    return "not loaded\tthe model has no signature " + sig.label;
                }
            }
            failure = "not evaluated";
            options(solution).setNoOverflow(preventOverflow);
            String difference = functionDifference(xml, solution);
            if (difference != null) {
                return "functions differ\t" + difference;
            }
            Expr formula = model.getAllCommands().get(command).formula;
            try {
                return solution.eval(formula) + "\t";
            } catch (HigherOrderDeclException quantifiesOverRelations) {
                return solvable(solution, formula) + "\tby solving";
            }
        } catch (Exception | StackOverflowError | OutOfMemoryError error) {
            return failure + "\t" + error.toString().replaceAll("\\s+", " ");
        }
    }

    private static void load(XMLNode xml) throws IOException {
        Map<String, String> sources = new LinkedHashMap<>();
        xml.getChildren("source").forEach(it -> sources.put(it.getAttribute("filename"), it.getAttribute("content")));
        if (sources.equals(modelSources)) {
            return;
        }
        modelSources = null;
        String root = xml.getChildren("instance").iterator().next().getAttribute("filename");
        // Alloy leaves in this map each file that it used.
        Map<String, String> used = new LinkedHashMap<>(sources);
        model = CompUtil.parseEverything_fromFile(A4Reporter.NOP, used, root);
        for (String file : used.keySet()) {
            if (!sources.containsKey(file) && !file.startsWith(Util.jarPrefix())) {
                throw new IOException("not among the sources: " + file);
            }
        }
        modelSources = sources;
    }

    /** Null if each state has the functions that Alloy's visualiser would show, but for those listed as omitted. */
    private static String functionDifference(XMLNode xml, A4Solution solution) {
        Set<String> omitted = new HashSet<>();
        xml.getChildren("omitted").forEach(it -> omitted.add(it.getAttribute("name")));
        int state = 0;
        for (XMLNode instance : xml.getChildren("instance")) {
            Set<String> expected = new TreeSet<>();
            for (Func function : model.getAllReachableUserDefinedFunc()) {
                String label = "$" + function.label;
                if (function.count() == 0 && function.call().type().hasTuple() && !omitted.contains(label)) {
                    Set<String> tuples = new TreeSet<>();
                    Object value = solution.eval(function.call(), state);
                    if (value instanceof A4TupleSet set) {
                        set.forEach(tuple -> tuples.add(tuple.toString()));
                    } else {
                        tuples.add(value.toString());
                    }
                    expected.add(label + (function.isPrivate == null ? "" : " private") + tuples);
                }
            }
            Set<String> written = new TreeSet<>();
            for (XMLNode skolem : instance.getChildren("skolem")) {
                String label = skolem.getAttribute("label");
                if (skolem.getAttribute("ID").startsWith("m") && !omitted.contains(label)) {
                    written.add(label + (skolem.getAttribute("private").isEmpty() ? "" : " private") + tuples(skolem));
                }
            }
            if (!expected.equals(written)) {
                Set<String> shared = new HashSet<>(expected);
                shared.retainAll(written);
                expected.removeAll(shared);
                written.removeAll(shared);
                return "in state " + state + " Alloy has " + expected + " and the XML " + written;
            }
            state++;
        }
        return null;
    }

    private static Set<String> tuples(XMLNode relation) {
        Set<String> tuples = new TreeSet<>();
        for (XMLNode tuple : relation.getChildren("tuple")) {
            List<String> atoms = new ArrayList<>();
            tuple.getChildren("atom").forEach(atom -> atoms.add(atom.getAttribute("label")));
            tuples.add(String.join("->", atoms));
        }
        return tuples;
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
