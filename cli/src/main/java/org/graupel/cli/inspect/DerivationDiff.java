package org.graupel.cli.inspect;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.cli.command.PackageNames;
import org.graupel.cli.context.CommandContext;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Follows the difference between two derivations down to those where it starts. */
final class DerivationDiff {
  /**
   * A derivation that differs in more than the paths of its inputs.
   *
   * @param via the names of the derivations on a shortest way to it, ending with its own; empty if
   *     it is the one that was asked about
   */
  record Cause(String name, String before, String after, List<String> changes, List<String> via) {}

  private record Pair(StorePath before, StorePath after) {}

  private record Step(List<String> changes, List<Pair> inputs) {}

  private static final Pattern HASH = Pattern.compile("(?<=/)[0-9a-z]{32}(?=-)");

  private final CommandContext context;
  private final Map<StorePath, Derivation> derivations = new HashMap<>();
  private final Map<Pair, Step> steps = new HashMap<>();

  DerivationDiff(CommandContext context) {
    this.context = context;
  }

  /** Nearest first. The same change to derivations of one name, as in a bootstrap, counts once. */
  List<Cause> causes(StorePath before, StorePath after) {
    Map<List<Object>, Cause> causes = new LinkedHashMap<>();
    Map<Pair, List<String>> ways = new HashMap<>();
    Deque<Pair> open =
        new ArrayDeque<>(before.equals(after) ? List.of() : List.of(new Pair(before, after)));
    while (!open.isEmpty()) {
      Pair pair = open.removeFirst();
      List<String> way = ways.getOrDefault(pair, List.of());
      Step step = steps.computeIfAbsent(pair, this::compare);
      String name = read(pair.after()).name();
      if (!step.changes().isEmpty()) {
        causes.putIfAbsent(
            List.of(name, step.changes()),
            new Cause(
                name,
                context.print(pair.before()),
                context.print(pair.after()),
                step.changes(),
                way));
      }
      for (Pair input : step.inputs()) {
        if (!ways.containsKey(input)) {
          ways.put(
              input, Stream.concat(way.stream(), Stream.of(read(input.after()).name())).toList());
          open.addLast(input);
        }
      }
    }
    return List.copyOf(causes.values());
  }

  private Step compare(Pair pair) {
    Derivation before = read(pair.before());
    Derivation after = read(pair.after());
    Map<String, String> old = fields(before);
    Map<String, String> fresh = fields(after);
    String oldText = String.join("\n", old.values());
    String freshText = String.join("\n", fresh.values());
    List<String> changes = new ArrayList<>();
    Map<String, Pair> renamed = new HashMap<>();
    renameOutputs(pair, renamed);

    List<Pair> inputs =
        pairs(
            missing(before.inputDrvs().keySet(), after.inputDrvs().keySet(), oldText),
            missing(after.inputDrvs().keySet(), before.inputDrvs().keySet(), freshText),
            "input",
            changes);
    inputs.forEach(input -> renameOutputs(input, renamed));
    for (Pair source :
        pairs(
            missing(before.inputSrcs(), after.inputSrcs(), oldText),
            missing(after.inputSrcs(), before.inputSrcs(), freshText),
            "source",
            changes)) {
      renamed.put(source.before().hashPart(), source);
      changes.add("source '" + source.after().name() + "' changed");
    }

    Set<String> names = new TreeSet<>(old.keySet());
    names.addAll(fresh.keySet());
    for (String name : names) {
      String was = old.get(name);
      String is = fresh.get(name);
      if (was == null || is == null) {
        changes.add(
            name
                + (was == null ? " added: " : " removed: ")
                + TextTruncation.of(was == null ? requireNonNull(is) : was));
      } else if (!was.equals(is) && !rename(was, renamed).equals(is)) {
        changes.add(name + ": " + TextTruncation.ofChange(rename(was, renamed), is));
      }
    }
    if (changes.isEmpty() && inputs.isEmpty()) {
      changes.add("it takes other outputs of its inputs");
    }
    return new Step(changes, inputs);
  }

  /** All that a derivation says itself, by label. */
  private Map<String, String> fields(Derivation derivation) {
    Map<String, String> fields = new TreeMap<>();
    derivation
        .env()
        .forEach(
            (name, value) -> {
              if (name.toText().equals("__json")) {
                context
                    .expression(
                        "text: builtins.mapAttrs (_: v: if builtins.isString v then v else builtins.toJSON v) (builtins.fromJSON text)")
                    .call(value)
                    .asMap(String.class)
                    .forEach((key, text) -> fields.put("'" + key + "'", text));
              } else {
                fields.put("'" + name.toText() + "'", value.toText());
              }
            });
    fields.put("'builder'", derivation.builder().toText());
    fields.put("'system'", derivation.system().toText());
    fields.put(
        "arguments", String.join(" ", derivation.args().stream().map(Bytes::toText).toList()));
    return fields;
  }

  /**
   * The inputs that the other side lacks, in the order of their mention, which hashes do not sway.
   */
  private List<StorePath> missing(Set<StorePath> own, Set<StorePath> other, String text) {
    Map<StorePath, Integer> places = new TreeMap<>();
    for (StorePath path : own) {
      if (!other.contains(path)) {
        Stream<StorePath> mentioned =
            path.isDerivation()
                ? read(path).outputs().values().stream().map(Derivation.Output::path)
                : Stream.of(path);
        places.put(
            path,
            mentioned
                .mapToInt(each -> text.indexOf(each.hashPart()))
                .filter(at -> at >= 0)
                .min()
                .orElse(-1));
      }
    }
    return places.entrySet().stream()
        .sorted(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Matches by name, and then by name without version. What is left is a change of its own. */
  private static List<Pair> pairs(
      List<StorePath> before, List<StorePath> after, String kind, List<String> changes) {
    List<Pair> pairs = new ArrayList<>();
    List<StorePath> gone = new ArrayList<>(before);
    List<StorePath> come = new ArrayList<>(after);
    for (UnaryOperator<String> key :
        List.<UnaryOperator<String>>of(name -> name, PackageNames::withoutVersion)) {
      for (StorePath old : List.copyOf(gone)) {
        come.stream()
            .filter(each -> key.apply(each.name()).equals(key.apply(old.name())))
            .findFirst()
            .ifPresent(
                match -> {
                  pairs.add(new Pair(old, match));
                  gone.remove(old);
                  come.remove(match);
                });
      }
    }
    gone.forEach(path -> changes.add(kind + " '" + path.name() + "' removed"));
    come.forEach(path -> changes.add(kind + " '" + path.name() + "' added"));
    return pairs;
  }

  private void renameOutputs(Pair pair, Map<String, Pair> renamed) {
    read(pair.before())
        .outputs()
        .forEach(
            (name, output) -> {
              Derivation.Output next = read(pair.after()).outputs().get(name);
              if (next != null) {
                renamed.put(output.path().hashPart(), new Pair(output.path(), next.path()));
              }
            });
  }

  /** An old text as it would read with the new inputs. */
  private static String rename(String text, Map<String, Pair> renamed) {
    String result = text;
    for (String hash : HASH.matcher(text).results().map(MatchResult::group).distinct().toList()) {
      Pair pair = renamed.get(hash);
      if (pair != null) {
        result = result.replace(pair.before().toString(), pair.after().toString());
      }
    }
    return result;
  }

  private Derivation read(StorePath path) {
    return derivations.computeIfAbsent(path, _ -> Stores.readDerivation(context.store(), path));
  }
}
