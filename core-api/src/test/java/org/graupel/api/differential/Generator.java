package org.graupel.api.differential;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes expressions from {@code grammar.txt}, which explains its own notation. */
final class Generator {
  private static final Pattern PIECE = Pattern.compile("‹([^›]+)›|§([\\w']+)");
  private static final Pattern EXPRESSION_HOLE = Pattern.compile("‹[A-Z]");
  private static final List<String> TYPES =
      List.of(
          "Int",
          "Float",
          "Bool",
          "String",
          "Path",
          "Ints",
          "Strings",
          "List",
          "Set",
          "Function",
          "Drv",
          "Null");
  private static final int MAX_SIZE = 16;
  private static final int FRAGMENT_DEPTH = 3;

  private final Map<String, List<String>> rules = new HashMap<>();
  private final Map<String, List<String>> leaves = new HashMap<>();
  private final SplittableRandom random;

  Generator(long seed) {
    random = new SplittableRandom(seed);
    List<String> section = null;
    for (String line : Resources.lines("grammar.txt")) {
      if (line.startsWith("== ")) {
        section = rules.computeIfAbsent(line.substring(3), _ -> new ArrayList<>());
      } else {
        for (String rule : line.split(" ¦ ", -1)) {
          section.add(
              rule.replace("∅", "").replace('¶', '\n').replace('→', '\t').replace('←', '\r'));
        }
      }
    }
  }

  Term next() {
    int size = 2 + random.nextInt(MAX_SIZE);
    return chance(20)
        ? expand("top", pick(rules.get("top")), size, FRAGMENT_DEPTH, Map.of())
        : expression("Any", size, Map.of());
  }

  private Term expression(String wanted, int size, Map<String, String> scope) {
    String type = chance(1) ? pick(TYPES) : concrete(wanted);
    List<String> variables =
        scope.keySet().stream().filter(name -> fits(scope.get(name), wanted)).toList();
    String rule;
    if (!variables.isEmpty() && chance(size <= 1 ? 65 : 10)) {
      rule = pick(variables);
    } else if (chance(2)) {
      rule = pick(rules.get("failure"));
    } else if (size <= 1) {
      rule = pick(leaves(type));
    } else {
      rule = pick(chance(30) ? rules.get("T") : compounds(type));
    }
    Term body = expand(type, rule, size - 1, FRAGMENT_DEPTH, scope);
    // Now and then precedence decides what the text means.
    boolean bare =
        body.source().chars().allMatch(Character::isLetterOrDigit) || random.nextInt(200) == 0;
    return new Term.Parts(
        true,
        List.of(leaves(type).getFirst()),
        bare ? List.of(body) : List.of(new Term.Text("("), body, new Term.Text(")")));
  }

  private Term fragment(String name, int size, int depth, Map<String, String> scope) {
    List<String> all = rules.get(name);
    List<String> finite = all.stream().filter(rule -> !rule.contains("‹" + name + "›")).toList();
    Term body = expand(name, pick(depth <= 0 ? finite : all), size, depth, scope);
    return new Term.Parts(
        false, all.getFirst().contains("‹") ? List.of() : List.of(all.getFirst()), List.of(body));
  }

  private Term expand(String type, String rule, int size, int depth, Map<String, String> scope) {
    Map<String, String> typeVariables = Map.of("T", type, "U", pick(TYPES));
    int holes = (int) Math.max(1, EXPRESSION_HOLE.matcher(rule).results().count());
    List<Term> parts = new ArrayList<>();
    int end = 0;
    for (Matcher piece = PIECE.matcher(rule); piece.find(); end = piece.end()) {
      parts.add(new Term.Text(rule.substring(end, piece.start())));
      if (piece.group(2) != null) {
        parts.add(builtin(piece.group(2)));
        continue;
      }
      String[] words = piece.group(1).split(" ", -1);
      Map<String, String> inner = new TreeMap<>(scope);
      for (int i = 1; i < words.length; i++) {
        String[] binding = words[i].split(":", -1);
        inner.put(binding[0], typeVariables.getOrDefault(binding[1], binding[1]));
      }
      String name = typeVariables.getOrDefault(words[0], words[0]);
      if (Character.isUpperCase(name.charAt(0))) {
        parts.add(expression(name, size / holes + random.nextInt(2), inner));
      } else {
        parts.add(fragment(name, size * 2 / 3, name.equals(type) ? depth - 1 : depth, inner));
      }
    }
    parts.add(new Term.Text(rule.substring(end)));
    return new Term.Parts(false, List.of(), parts);
  }

  /** A builtin that is known when parsing takes other paths than one that is not. */
  private Term builtin(String name) {
    String plain = "builtins." + name;
    String text = chance(15) ? "(with builtins; " + name + ")" : plain;
    return new Term.Parts(false, List.of(plain), List.of(new Term.Text(text)));
  }

  private String concrete(String type) {
    return switch (type) {
      case "Any" -> pick(chance(50) ? TYPES : List.of("Int", "Bool", "String", "List", "Set"));
      case "Number" -> chance(60) ? "Int" : "Float";
      default -> type;
    };
  }

  private static boolean fits(String type, String wanted) {
    return type.equals(wanted)
        || wanted.equals("Any")
        || (wanted.equals("Number") && List.of("Int", "Float").contains(type))
        || (wanted.equals("List") && List.of("Ints", "Strings").contains(type));
  }

  private List<String> leaves(String type) {
    return leaves.computeIfAbsent(
        type,
        _ -> rules.get(type).stream().filter(EXPRESSION_HOLE.asPredicate().negate()).toList());
  }

  private List<String> compounds(String type) {
    return rules.get(type).stream().filter(rule -> rule.contains("‹")).toList();
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
