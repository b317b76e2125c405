package org.graupel.api;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.api.DerivationDiff.Cause;
import org.graupel.api.DerivationDiff.Change;
import org.graupel.api.DerivationDiff.Subject;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Walks the inputs of two derivations in parallel, to find those in which a difference starts. */
final class DerivationComparer {

  private record Pair(StorePath before, StorePath after) {}

  private record Step(List<Change> changes, List<Pair> inputs) {}

  private static final Pattern HASH = Pattern.compile("(?<=/)[0-9a-z]{32}(?=-)");

  /** The key of the builder's arguments. The keys of attributes are in quotes, so none clashes. */
  private static final String ARGUMENTS = "arguments";

  private final Evaluation evaluation;
  private final Map<StorePath, Derivation> derivations = new HashMap<>();
  private final Map<Pair, Step> steps = new HashMap<>();

  DerivationComparer(Evaluation evaluation) {
    this.evaluation = evaluation;
  }

  /**
   * The causes, nearest first. An equal change to derivations of one name, as in a bootstrap, is
   * listed once.
   */
  List<Cause> causes(StorePath before, StorePath after) {
    Map<List<Object>, Cause> causes = new LinkedHashMap<>();
    Map<Pair, List<String>> routes = new HashMap<>();
    Deque<Pair> open =
        new ArrayDeque<>(before.equals(after) ? List.of() : List.of(new Pair(before, after)));
    while (!open.isEmpty()) {
      Pair pair = open.removeFirst();
      List<String> route = routes.getOrDefault(pair, List.of());
      Step step = steps.computeIfAbsent(pair, this::compare);
      String name = read(pair.after()).name();
      if (!step.changes().isEmpty()) {
        causes.putIfAbsent(
            List.of(name, step.changes().stream().map(Change::summary).toList()),
            new Cause(name, pair.before(), pair.after(), step.changes(), route));
      }
      for (Pair input : step.inputs()) {
        if (!routes.containsKey(input)) {
          routes.put(
              input, Stream.concat(route.stream(), Stream.of(read(input.after()).name())).toList());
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
    List<Change> changes = new ArrayList<>();
    Map<String, Pair> renamed = new HashMap<>();
    renameOutputs(pair, renamed);

    List<Pair> inputs =
        pairs(
            missing(before.inputDrvs().keySet(), after.inputDrvs().keySet(), oldText),
            missing(after.inputDrvs().keySet(), before.inputDrvs().keySet(), freshText),
            Subject.INPUT,
            changes);
    inputs.forEach(input -> renameOutputs(input, renamed));
    for (Pair source :
        pairs(
            missing(before.inputSrcs(), after.inputSrcs(), oldText),
            missing(after.inputSrcs(), before.inputSrcs(), freshText),
            Subject.SOURCE,
            changes)) {
      renamed.put(source.before().hashPart(), source);
      changes.add(change(Subject.SOURCE, source.after().name(), source.before(), source.after()));
    }

    Set<String> names = new TreeSet<>(old.keySet());
    names.addAll(fresh.keySet());
    for (String name : names) {
      String was = old.get(name);
      String is = fresh.get(name);
      String renamedWas = was == null || is == null ? was : rename(was, renamed);
      if (!Objects.equals(was, is) && !Objects.equals(renamedWas, is)) {
        changes.add(
            name.equals(ARGUMENTS)
                ? change(Subject.ARGUMENTS, "", renamedWas, is)
                : change(Subject.ATTRIBUTE, name.substring(1, name.length() - 1), renamedWas, is));
      }
    }
    if (changes.isEmpty() && inputs.isEmpty()) {
      changes.add(change(Subject.INPUT_OUTPUTS, "", null, null));
    }
    return new Step(changes, inputs);
  }

  /** A derivation's own attributes and arguments, without its inputs. */
  private Map<String, String> fields(Derivation derivation) {
    Map<String, String> fields = new TreeMap<>();
    derivation
        .env()
        .forEach(
            (name, value) -> {
              if (name.toText().equals("__json")) {
                evaluation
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
    fields.put(ARGUMENTS, String.join(" ", derivation.args().stream().map(Bytes::toText).toList()));
    return fields;
  }

  /**
   * The inputs that the other derivation lacks. They are ordered by their first mention in the
   * attributes, which unlike their hashes is stable across an edit.
   */
  private List<StorePath> missing(Set<StorePath> own, Set<StorePath> other, String text) {
    Map<StorePath, Integer> places = new TreeMap<>();
    for (StorePath path : own) {
      if (!other.contains(path)) {
        Stream<StorePath> mentioned =
            path.isDerivation() ? read(path).knownOutputs().values().stream() : Stream.of(path);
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

  /**
   * Pairs old and new inputs by name, then by name without version. Unpaired ones are recorded as
   * added or removed.
   */
  private static List<Pair> pairs(
      List<StorePath> before, List<StorePath> after, Subject subject, List<Change> changes) {
    List<Pair> pairs = new ArrayList<>();
    List<StorePath> removed = new ArrayList<>(before);
    List<StorePath> added = new ArrayList<>(after);
    for (UnaryOperator<String> key :
        List.<UnaryOperator<String>>of(name -> name, NixPackage::withoutVersion)) {
      for (StorePath old : List.copyOf(removed)) {
        added.stream()
            .filter(each -> key.apply(each.name()).equals(key.apply(old.name())))
            .findFirst()
            .ifPresent(
                match -> {
                  pairs.add(new Pair(old, match));
                  removed.remove(old);
                  added.remove(match);
                });
      }
    }
    removed.forEach(path -> changes.add(change(subject, path.name(), path, null)));
    added.forEach(path -> changes.add(change(subject, path.name(), null, path)));
    return pairs;
  }

  private void renameOutputs(Pair pair, Map<String, Pair> renamed) {
    read(pair.before())
        .knownOutputs()
        .forEach(
            (name, output) -> {
              StorePath next = read(pair.after()).knownOutputs().get(name);
              if (next != null) {
                renamed.put(output.hashPart(), new Pair(output, next));
              }
            });
  }

  /** Replaces the old store paths in a text by their new counterparts. */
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
    return derivations.computeIfAbsent(path, _ -> evaluation.readDerivation(path));
  }

  private static Change change(
      Subject subject, String name, @Nullable Object before, @Nullable Object after) {
    return new Change(
        subject,
        name,
        Optional.ofNullable(before).map(Object::toString),
        Optional.ofNullable(after).map(Object::toString));
  }
}
