import edu.mit.csail.sdg.alloy4graph.Graph;
import edu.mit.csail.sdg.alloy4viz.*;
import java.io.*;
import java.nio.file.*;
import java.util.*;

/**
 * Alloy's visualiser without its window, for check_themes.py. Each line of input is an instance's XML, a theme and a
 * prefix, with tabs between. It writes PREFIX.thm, the theme as Alloy saves it, and PREFIX.dot, the graph of the first
 * state at the first atom of each projected signature. It answers "ok" or the error.
 */
public class ThemeJudge {
    public static void main(String[] arguments) throws Exception {
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            String[] paths = line.split("\t");
            try {
                judge(paths[0], paths[1], paths[2]);
                System.out.println("ok");
            } catch (Exception error) {
                System.out.println(error.toString().replace('\n', ' '));
            }
        }
    }

    static void judge(String xml, String theme, String prefix) throws Exception {
        AlloyInstance instance = StaticInstanceReader.parseInstance(new File(xml), 0);
        var view = new VizState(instance);
        view.loadPaletteXML(theme);
        view.savePaletteXML(prefix + ".thm");
        var chosen = new HashMap<AlloyType, AlloyAtom>();
        for (AlloyType type : view.getProjectedTypes()) {
            chosen.put(type, instance.type2atoms(type).stream().findFirst().orElse(null));
        }
        var maker = StaticGraphMaker.class.getDeclaredConstructors()[0];
        maker.setAccessible(true);
        var graph = new Graph(1);
        maker.newInstance(graph, instance, new VizState(view), new AlloyProjection(chosen));
        Files.writeString(Path.of(prefix + ".dot"), graph.toString());
    }
}
