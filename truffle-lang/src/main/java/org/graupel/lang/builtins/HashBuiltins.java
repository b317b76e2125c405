package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.Registry.FIRST;

import org.graupel.lang.eval.Session;
import org.graupel.lang.eval.SourceTree;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.Names;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.jspecify.annotations.Nullable;

/** Computes and converts hashes. */
final class HashBuiltins {
  private HashBuiltins() {}

  static void register(Registry registry) {
    registry.binary("__hashString", FIRST, HashBuiltins::hashString);
    registry.binary("__hashFile", FIRST, HashBuiltins::hashFile);
    registry.unary("__convertHash", FIRST, HashBuiltins::convertHash);
  }

  private static NixString hashString(Object name, Object string) {
    HashAlgorithm algorithm = HashAlgorithm.parse(Values.text(name));
    return NixString.of(algorithm.hash(Values.string(string).bytes()).toBase16());
  }

  private static NixString hashFile(Object name, Object path) {
    HashAlgorithm algorithm = HashAlgorithm.parse(Values.text(name));
    SourceTree files = Session.current().files();
    return NixString.of(
        files.hash(files.resolve(FileBuiltins.realise(path)), algorithm).toBase16());
  }

  private static NixString convertHash(Object arguments) {
    NixAttrs set = Values.attrs(arguments);
    String text = Values.text(Values.attr(set, Names.HASH));
    Object name = set.get(Names.HASH_ALGO);
    HashAlgorithm algorithm = name == null ? null : HashAlgorithm.parse(Values.text(name));
    String format = Values.text(Values.attr(set, Names.TO_HASH_FORMAT));
    if (format.equals("base32")) {
      Session.current().warn("\"base32\" is a deprecated alias for hash format \"nix32\".");
    }
    Hash hash = Hash.parse(text, algorithm);
    return NixString.of(
        switch (format) {
          case "base16" -> hash.toBase16();
          case "nix32", "base32" -> hash.toNix32();
          case "base64" -> hash.toBase64();
          case "sri" -> hash.toSri();
          default ->
              throw NixError.evaluation(
                  "unknown hash format '"
                      + format
                      + "', expect 'base16', 'nix32', 'base64', or 'sri'");
        });
  }

  /**
   * Parses an expected hash. An empty one stands for zeros, so that the mismatch names the true
   * one.
   */
  static Hash expected(String text, @Nullable HashAlgorithm algorithm) {
    if (!text.isEmpty()) {
      return Hash.parse(text, algorithm);
    } else if (algorithm == null) {
      throw NixError.evaluation("empty hash requires explicit hash algorithm");
    }
    Hash zero = Hash.zero(algorithm);
    Session.current().warn("found empty hash, assuming '" + zero.toSri() + "'");
    return zero;
  }
}
