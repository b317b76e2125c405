package org.graupel.store.internal.derivation;

import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;

/** The three strings in which a {@code .drv} file and the protocols spell an output. */
public record OutputFields(String path, String method, String hash) {
  private static final String IMPURE = "impure";

  public static OutputFields of(StoreDirectory directory, Derivation.Output output) {
    if (output instanceof Derivation.Fixed fixed) {
      return new OutputFields(
          directory.print(fixed.path()),
          fixed.address().methodAndAlgorithm(),
          fixed.address().hash().toBase16());
    } else if (output instanceof Derivation.Floating floating) {
      return new OutputFields(
          "", print(floating.method(), floating.algorithm()), floating.impure() ? IMPURE : "");
    }
    return new OutputFields(output.knownPath().map(directory::print).orElse(""), "", "");
  }

  public Derivation.Output toOutput(StoreDirectory directory) {
    if (method.isEmpty()) {
      if (!hash.isEmpty()) {
        throw new StoreException("an output has a hash but no algorithm");
      }
      return path.isEmpty()
          ? new Derivation.Deferred()
          : new Derivation.InputAddressed(directory.parse(path));
    }
    ContentAddress.Method how = methodOf(method.substring(0, method.indexOf(':') + 1));
    HashAlgorithm algorithm = HashAlgorithm.parse(method.substring(method.indexOf(':') + 1));
    if (!hash.isEmpty() && !hash.equals(IMPURE)) {
      return new Derivation.Fixed(
          directory.parse(path), new ContentAddress(how, Hash.parse(hash, algorithm)));
    } else if (!path.isEmpty()) {
      throw new StoreException("an output that has no fixed hash cannot state its path");
    }
    return new Derivation.Floating(how, algorithm, hash.equals(IMPURE));
  }

  /** Such as {@code r:sha256}. */
  public static String print(ContentAddress.Method method, HashAlgorithm algorithm) {
    return switch (method) {
      case TEXT -> "text:" + algorithm;
      case FLAT -> algorithm.toString();
      case NAR -> "r:" + algorithm;
      case GIT -> "git:" + algorithm;
    };
  }

  /** The method that a prefix such as {@code r:} stands for. */
  public static ContentAddress.Method methodOf(String prefix) {
    return switch (prefix) {
      case "" -> ContentAddress.Method.FLAT;
      case "r:" -> ContentAddress.Method.NAR;
      case "text:" -> ContentAddress.Method.TEXT;
      case "git:" -> ContentAddress.Method.GIT;
      default -> throw new StoreException("unknown hashing method '" + prefix + "'");
    };
  }
}
