package org.graupel.api.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generated source that remembers how it was put together, so that it can shrink. */
sealed interface Term {
  record Text(String source) implements Term {}

  /** Its {@code simplest} stand-ins are the texts to try in its place. */
  record Parts(boolean isExpression, List<String> simplest, List<Term> parts) implements Term {
    @Override
    public String source() {
      return parts.stream().map(Term::source).collect(Collectors.joining());
    }

    private Parts with(int index, Term part) {
      List<Term> changed = new ArrayList<>(parts);
      changed.set(index, part);
      return new Parts(isExpression, simplest, changed);
    }
  }

  String source();

  /** This term with one piece replaced by a literal, or by an expression from within it. */
  default Stream<Term> simplifications() {
    if (!(this instanceof Parts whole)) {
      return Stream.empty();
    }
    Stream<Term> inside =
        IntStream.range(0, whole.parts.size())
            .boxed()
            .flatMap(i -> whole.parts.get(i).simplifications().map(part -> whole.with(i, part)));
    Stream<Term> hoisted = whole.isExpression ? expressions().skip(1) : Stream.empty();
    return Stream.of(whole.simplest.stream().<Term>map(Text::new), hoisted, inside)
        .flatMap(terms -> terms);
  }

  private Stream<Term> expressions() {
    return this instanceof Parts whole
        ? Stream.concat(
            whole.isExpression ? Stream.of(this) : Stream.empty(),
            whole.parts.stream().flatMap(Term::expressions))
        : Stream.empty();
  }
}
