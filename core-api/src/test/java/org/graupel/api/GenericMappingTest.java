package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The built-in mapping of generic records, nulls and floats. */
class GenericMappingTest {
  private final Store store = Stores.open("dummy://");
  private final Graupel nix = Graupel.open(store);
  private final Evaluation evaluation = nix.evaluation();

  @AfterEach
  void close() {
    nix.close();
    store.close();
  }

  @SuppressWarnings("ArrayRecordComponent")
  record Box<T extends Number>(List<? extends T> some, T one, T[] many, List<T>[] lists) {}

  record Boxes(Box<Integer> exact, Box<?> any, Box<? extends Short> bounded) {}

  record Named<N extends Comparable<N>>(N name) {}

  private static final String BOX = "{ some = [ 1 ]; one = 2; many = [ 3 ]; lists = [ [ 4 ] ]; }";

  private static List<Object> contents(Box<?> box) {
    return List.of(box.some().getFirst(), box.one(), box.many()[0], box.lists()[0].getFirst());
  }

  @Test
  void typeArgumentsReachWildcardsAndArrays() {
    Boxes boxes =
        evaluation
            .expression("let box = " + BOX + "; in { exact = box; any = box; bounded = box; }")
            .as(Boxes.class);
    assertThat(contents(boxes.exact())).containsExactly(1, 2, 3, 4);
    assertThat(boxes.exact().many()).isInstanceOf(Integer[].class);
    assertThat(contents(boxes.any())).containsExactly(1L, 2L, 3L, 4L);
    assertThat(contents(boxes.bounded()))
        .containsExactly((short) 1, (short) 2, (short) 3, (short) 4);
  }

  @Test
  void aTypeVariableStandsForItsBound() {
    assertThat(contents(evaluation.expression(BOX).as(Box.class))).containsExactly(1L, 2L, 3L, 4L);
    Named<?> named = evaluation.expression("{ name = \"a\"; }").as(Named.class);
    assertThat((Object) named.name()).isEqualTo("a");
    assertThatThrownBy(() -> evaluation.expression(BOX + " // { one = \"2\"; }").as(Box.class))
        .isInstanceOf(NixException.Evaluation.class)
        .hasMessageContaining("at 'one'");
    assertThatThrownBy(() -> evaluation.expression("{ name = [ ]; }").as(Named.class))
        .hasMessageContaining("at 'name'");
  }

  @Test
  void objectsMayBeNull() {
    assertThat(evaluation.expression("{ a = null; }").asMap(Object.class)).containsEntry("a", null);
    assertThat(evaluation.expression("[ null 1 ]").asList(Object.class)).containsExactly(null, 1L);
  }

  @Test
  void aFloatDoesNotOverflowAndTheErrorHasThePosition() {
    assertThatThrownBy(
            () -> evaluation.expression("{\n  a = [ 1.0e300 ];\n}").get("a").asList(float.class))
        .hasMessage("at 'a.0': the number 1e+300 is too large for a float")
        .isInstanceOfSatisfying(
            NixException.class,
            e -> assertThat(e.position()).contains(new NixException.Position("«string»", 2, 3)));
  }
}
