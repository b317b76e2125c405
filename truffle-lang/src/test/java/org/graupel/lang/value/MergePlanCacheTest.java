package org.graupel.lang.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MergePlanCacheTest {
  private record Attribute(Object value, Position position) {}

  private record Modelled(NixAttrs set, Map<Symbol, Attribute> model) {}

  private final Random random = new Random(1);
  private final SymbolTable symbols = new SymbolTable();
  private final SourceFile file = SourceFile.ofText("test", new byte[0]);
  private final MergePlanCache merges = new MergePlanCache();

  @ParameterizedTest
  @ValueSource(ints = {6, 60, 600})
  void valuesAndPositionsSurviveAnyChainOfUpdatesAndRemovals(int names) {
    List<Modelled> made = new ArrayList<>(List.of(literal(names)));
    for (int step = 0; step < 3000; step++) {
      Modelled recent = made.get(Math.max(0, made.size() - 1 - random.nextInt(3)));
      Modelled other =
          random.nextBoolean() ? literal(names) : made.get(random.nextInt(made.size()));
      Modelled next =
          switch (random.nextInt(4)) {
            case 0 -> update(other, recent);
            case 1 -> keepMost(recent);
            default -> update(recent, other);
          };
      Map<Symbol, Attribute> found = new TreeMap<>();
      for (Symbol name : next.set.names()) {
        found.put(name, new Attribute(next.set.get(name), next.set.position(name)));
      }
      assertThat(List.of(next.set.names())).isEqualTo(List.copyOf(next.model.keySet()));
      assertThat(found).isEqualTo(next.model);
      made.add(next);
    }
  }

  private Modelled literal(int names) {
    boolean placed = random.nextInt(5) > 0;
    AttrsBuilder set = new AttrsBuilder();
    Map<Symbol, Attribute> model = new TreeMap<>();
    for (int left = random.nextInt(8); left > 0; left--) {
      Symbol name = symbols.intern("n" + random.nextInt(names));
      Attribute attribute =
          new Attribute(random.nextLong(), placed ? new Position(file, random.nextInt()) : null);
      set.add(name, attribute.value, attribute.position);
      model.putIfAbsent(name, attribute);
    }
    return new Modelled(set.build(), model);
  }

  private Modelled update(Modelled left, Modelled right) {
    Map<Symbol, Attribute> model = new TreeMap<>(left.model);
    model.putAll(right.model);
    return new Modelled(merges.update(left.set, right.set), model);
  }

  private Modelled keepMost(Modelled from) {
    int[] slots = IntStream.range(0, from.set.size()).filter(_ -> random.nextInt(9) > 0).toArray();
    Map<Symbol, Attribute> model = new TreeMap<>();
    for (int slot : slots) {
      model.put(from.set.names()[slot], from.model.get(from.set.names()[slot]));
    }
    return new Modelled(from.set.keep(slots, slots.length), model);
  }
}
