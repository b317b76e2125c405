package org.graupel.api;

import java.util.List;
import java.util.Optional;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * Why two derivations differ. A change in one derivation changes the path of everything that
 * depends on it, so this lists only the derivations in which a difference starts. Immutable and
 * thread-safe.
 *
 * @param causes nearest first, and empty if both are the same. An equal change to several
 *     derivations of one name, as in the stages of a bootstrap, is listed once.
 */
public record DerivationDiff(StorePath before, StorePath after, List<Cause> causes) {
  /**
   * A derivation that differs in more than the paths of its inputs. Immutable.
   *
   * @param via the names of the derivations on a shortest chain of inputs to it, ending with its
   *     own; empty if it is the derivation that was compared
   */
  public record Cause(
      String name, StorePath before, StorePath after, List<Change> changes, List<String> via) {
    /** Copies the lists. */
    public Cause {
      changes = List.copyOf(changes);
      via = List.copyOf(via);
    }
  }

  /** The part of a derivation that a change is in. */
  public enum Subject {
    /** An environment variable, a structured attribute, {@code builder} or {@code system}. */
    ATTRIBUTE,
    /** The builder's arguments, joined by spaces. The change has no name. */
    ARGUMENTS,
    /** An input derivation was added or removed. The values are base names of store paths. */
    INPUT,
    /** A source was added, removed or edited. The values are base names of store paths. */
    SOURCE,
    /** Other outputs of the same inputs are used. The change has no name and no values. */
    INPUT_OUTPUTS
  }

  /**
   * One difference within a derivation. Immutable.
   *
   * @param before empty if it was added. If an attribute was edited, the paths of changed inputs
   *     are replaced by their new ones here, so that only the edit itself shows.
   * @param after empty if it was removed
   */
  public record Change(
      Subject subject, String name, Optional<String> before, Optional<String> after) {
    /** One line for people, with long values cut down to where they differ. */
    public String summary() {
      String verb = before.isEmpty() ? "added" : after.isEmpty() ? "removed" : "changed";
      return switch (subject) {
        case ATTRIBUTE -> "'" + name + "'" + values(verb);
        case ARGUMENTS -> "arguments" + values(verb);
        case INPUT -> "input '" + name + "' " + verb;
        case SOURCE -> "source '" + name + "' " + verb;
        case INPUT_OUTPUTS -> "it takes other outputs of its inputs";
      };
    }

    private String values(String verb) {
      return before.isPresent() && after.isPresent()
          ? ": " + TextTruncation.ofChange(before.get(), after.get())
          : " " + verb + ": " + TextTruncation.of(before.or(() -> after).orElse(""));
    }
  }

  /** Copies the list. */
  public DerivationDiff {
    causes = List.copyOf(causes);
  }

  /**
   * Compares two {@code .drv} files that are in the store, or that the evaluation has computed.
   * Nothing is built.
   *
   * @throws StoreException if a path is not a valid derivation
   * @throws NixException if structured attributes are not valid JSON, or the evaluation is
   *     cancelled
   */
  public static DerivationDiff between(Evaluation evaluation, StorePath before, StorePath after) {
    return new DerivationDiff(
        before, after, new DerivationComparer(evaluation).causes(before, after));
  }
}
