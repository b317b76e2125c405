package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import org.graupel.lang.eval.Diagnostics;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.jspecify.annotations.Nullable;

/** Computes and converts hashes. */
record HashBuiltins(SourceAccessor files, Diagnostics diagnostics, FileBuiltins paths) {
  static HashBuiltins of(EvalState state) {
    return new HashBuiltins(state.files(), state.diagnostics(), FileBuiltins.of(state));
  }

  static void register(BuiltinRegistry registry) {
    BuiltinRegistry.Group<HashBuiltins> group =
        registry.group(HashBuiltins.class, HashBuiltins::of);
    registry.binary("__hashString", FIRST, HashBuiltins::hashString);
    group.binary("__hashFile", FIRST, HashBuiltins::hashFile);
    group.unary("__convertHash", FIRST, HashBuiltins::convertHash);
  }

  private static NixString hashString(Object name, Object string) {
    HashAlgorithm algorithm = HashAlgorithm.parse(Values.text(name));
    return NixString.of(algorithm.hash(Values.string(string).bytes()).toBase16());
  }

  private NixString hashFile(Object name, Object path) {
    HashAlgorithm algorithm = HashAlgorithm.parse(Values.text(name));
    return NixString.of(files.hash(files.resolve(paths.realise(path)), algorithm).toBase16());
  }

  private NixString convertHash(Object arguments) {
    NixAttrs set = Values.attrs(arguments);
    String text = Values.text(Values.attr(set, WellKnownSymbols.HASH));
    Object name = set.get(WellKnownSymbols.HASH_ALGO);
    HashAlgorithm algorithm = name == null ? null : HashAlgorithm.parse(Values.text(name));
    String format = Values.text(Values.attr(set, WellKnownSymbols.TO_HASH_FORMAT));
    if (format.equals("base32")) {
      diagnostics.warn("\"base32\" is a deprecated alias for hash format \"nix32\".");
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
   * Parses an expected hash. An empty one stands for zeros, so that the resulting mismatch error
   * shows the real hash.
   */
  static Hash expected(String text, @Nullable HashAlgorithm algorithm, Diagnostics diagnostics) {
    if (!text.isEmpty()) {
      return Hash.parse(text, algorithm);
    } else if (algorithm == null) {
      throw NixError.evaluation("empty hash requires explicit hash algorithm");
    }
    Hash zero = Hash.zero(algorithm);
    diagnostics.warn("found empty hash, assuming '" + zero.toSri() + "'");
    return zero;
  }
}
