package org.graupel.store.internal.derivation;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * The names of dynamic outputs. The chain {@code out^dev} is the output {@code dev} of the
 * derivation that is the output {@code out}.
 */
public final class OutputChains {
  public static final char LINK = '^';

  /** Bounds the recursion over a chain that comes from a file or a client. */
  static final int MAX_LENGTH = 64;

  private static final String ALL = "*";

  private OutputChains() {}

  public static boolean isChain(String name) {
    return name.indexOf(LINK) >= 0;
  }

  public static boolean occurIn(Map<StorePath, Set<String>> inputs) {
    for (Set<String> names : inputs.values()) {
      for (String name : names) {
        if (isChain(name)) {
          return true;
        }
      }
    }
    return false;
  }

  /** The names that are no chains. */
  public static Set<String> plain(Set<String> names) {
    return names.stream()
        .filter(name -> !isChain(name))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** The rests of the chains by their first names. An empty set stands for all outputs. */
  public static SortedMap<String, Set<String>> byFirst(Set<String> names) {
    SortedMap<String, Set<String>> rests = new TreeMap<>();
    for (String name : names) {
      int link = name.indexOf(LINK);
      if (name.chars().filter(c -> c == LINK).count() >= MAX_LENGTH) {
        throw new StoreException("dynamic outputs are nested more than " + MAX_LENGTH + " deep");
      } else if (link >= 0) {
        rests
            .computeIfAbsent(name.substring(0, link), _ -> new TreeSet<>())
            .add(name.substring(link + 1));
      }
    }
    rests.replaceAll((_, rest) -> rest.contains(ALL) ? Set.of() : rest);
    return rests;
  }

  /** Splits names into groups that each belong to one derivation. */
  public static Collection<Set<String>> byDerivation(Set<String> names) {
    return names.isEmpty()
        ? List.of(names)
        : names.stream()
            .collect(Collectors.groupingBy(OutputChains::prefix, TreeMap::new, Collectors.toSet()))
            .values();
  }

  /** All but the last name, with the link that follows. */
  public static String prefix(String name) {
    return name.substring(0, name.lastIndexOf(LINK) + 1);
  }

  /** What follows a derivation's path and its first link, such as {@code out^bin,dev}. */
  public static String print(Set<String> names) {
    if (names.isEmpty()) {
      return ALL;
    }
    String prefix = byDerivation(names).size() == 1 ? prefix(names.iterator().next()) : "";
    return prefix
        + names.stream()
            .map(name -> name.substring(prefix.length()))
            .collect(Collectors.joining(","));
  }

  /** The reverse of {@link #print}. */
  public static Set<String> parse(String text) {
    String prefix = prefix(text);
    Set<String> names = new TreeSet<>();
    for (String name : text.substring(prefix.length()).split(",", -1)) {
      if (name.isEmpty()) {
        throw new StoreException("'" + text + "' is not a list of outputs");
      }
      names.add(prefix + name);
    }
    return text.equals(ALL) ? Set.of() : names;
  }

  /** The text that stands for an output in its dependants, until its path is known. */
  public static String placeholder(StorePath derivation, String chain) {
    List<String> names = List.of(chain.split("\\^", -1));
    String name = derivation.name().replaceFirst("\\.drv$", "");
    Hash hash =
        sha256(
            "nix-upstream-output:"
                + derivation.hashPart()
                + ":"
                + pathName(name, names.getFirst()));
    for (String output : names.subList(1, names.size())) {
      byte[] digest = hash.digest().unsafeArray();
      byte[] folded = new byte[HashAlgorithm.SHA1.size()];
      for (int i = 0; i < digest.length; i++) {
        folded[i % folded.length] ^= digest[i];
      }
      // SHA-1 only lends its size, for the spelling.
      String compressed = Hash.of(HashAlgorithm.SHA1, Bytes.unsafeWrap(folded)).toNix32();
      hash = sha256("nix-computed-output:" + compressed + ":" + output);
    }
    return "/" + hash.toNix32();
  }

  /** The name of an output's store path. */
  public static String pathName(String derivation, String output) {
    return output.equals("out") ? derivation : derivation + "-" + output;
  }

  private static Hash sha256(String text) {
    return HashAlgorithm.SHA256.hash(Bytes.utf8(text));
  }
}
