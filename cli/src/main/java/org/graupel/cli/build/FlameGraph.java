package org.graupel.cli.build;

import com.google.common.xml.XmlEscapers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.Bytes;

/**
 * Draws sampled stacks as an SVG: each function is a bar as wide as its share of the samples, with
 * its callees on top.
 */
final class FlameGraph {
  private static final int WIDTH = 1200;
  private static final int ROW = 17;
  private static final double CHARACTER = 7.3;
  private static final double NARROWEST = 0.3;

  private static final class Frame {
    final Map<String, Frame> callees = new TreeMap<>();
    long samples;
  }

  private record Bar(String name, Frame frame, long start, int depth) {}

  private FlameGraph() {}

  /** The "folded stacks" text format, which other flame graph tools read. */
  static String folded(Map<String, Long> stacks) {
    return stacks.entrySet().stream()
        .map(stack -> stack.getKey() + " " + stack.getValue() + "\n")
        .collect(Collectors.joining());
  }

  static String svg(Map<String, Long> stacks) {
    Frame root = new Frame();
    stacks.forEach(
        (stack, samples) -> {
          Frame frame = root;
          frame.samples += samples;
          for (String name : ByteStrings.split(stack, ";")) {
            frame = frame.callees.computeIfAbsent(name, _ -> new Frame());
            frame.samples += samples;
          }
        });
    double scale = (double) WIDTH / Math.max(1, root.samples);
    List<Bar> bars = new ArrayList<>(List.of(new Bar("all", root, 0, 0)));
    for (int i = 0; i < bars.size(); i++) {
      Bar bar = bars.get(i);
      long start = bar.start();
      for (Map.Entry<String, Frame> callee : bar.frame().callees.entrySet()) {
        if (callee.getValue().samples * scale >= NARROWEST) {
          bars.add(new Bar(callee.getKey(), callee.getValue(), start, bar.depth() + 1));
        }
        start += callee.getValue().samples;
      }
    }
    int height = (bars.getLast().depth() + 1) * ROW;
    StringBuilder svg =
        new StringBuilder(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\""
                + WIDTH
                + "\" height=\""
                + height
                + "\" font-family=\"monospace\" font-size=\"12\">\n");
    bars.forEach(bar -> svg.append(draw(bar, scale, height)));
    return svg.append("</svg>\n").toString();
  }

  private static String draw(Bar bar, double scale, int height) {
    double width = bar.frame().samples * scale;
    double x = bar.start() * scale;
    int y = height - (bar.depth() + 1) * ROW;
    String label =
        bar.name()
            .replaceFirst(" /.*/", " ")
            .codePoints()
            .limit((long) (width / CHARACTER))
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    return String.format(
        Locale.ROOT,
        "<g><title>%s: %d samples, %.1f%%</title><rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"hsl(%d,85%%,62%%)\" stroke=\"white\" stroke-width=\"0.5\"/><text x=\"%.1f\" y=\"%d\">%s</text></g>\n",
        escape(bar.name()),
        bar.frame().samples,
        100 * width / WIDTH,
        x,
        y,
        width,
        ROW,
        bar.name().startsWith("builtins.") ? 200 : Math.floorMod(bar.name().hashCode(), 50),
        x + 2,
        y + 12,
        escape(label));
  }

  /** Invalid UTF-8 and control characters, which XML cannot hold, become U+FFFD. */
  private static String escape(String text) {
    return XmlEscapers.xmlContentEscaper().escape(Bytes.utf8(text).toString());
  }
}
