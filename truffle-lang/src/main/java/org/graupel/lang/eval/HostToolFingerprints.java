package org.graupel.lang.eval;

import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;

/**
 * Lets one file of the bundled library fingerprint the machine's tools, whatever files other code
 * has been granted. That file exports no function, so nobody else chooses what is looked at.
 */
final class HostToolFingerprints {
  static final String FILE = "host.nix";

  private static final Builtin.Traits TRAITS = new Builtin.Traits(0, false, true);

  private final SourceAccessor machine;
  private final SymbolTable symbols;
  private final boolean pure;

  HostToolFingerprints(SourceAccessor machine, SymbolTable symbols, boolean pure) {
    this.machine = machine;
    this.symbols = symbols;
    this.pure = pure;
  }

  /** Replacements for three globals, which that file alone is imported with. */
  NixAttrs scope() {
    AttrsBuilder scope = new AttrsBuilder();
    scope.add(
        symbols.intern("__pathExists"),
        new Builtin("pathExists", TRAITS, this::exists, null, null));
    scope.add(
        symbols.intern("__hashFile"), new Builtin("hashFile", TRAITS, null, this::hash, null));
    scope.add(symbols.intern("__readDir"), new Builtin("readDir", TRAITS, this::list, null, null));
    return scope.build();
  }

  /** The file uses only the names, so the types are left out. */
  private NixAttrs list(Object path) {
    AttrsBuilder names = new AttrsBuilder();
    for (Bytes name : machine.list(machine.resolve(pathOf(path))).names()) {
      names.add(symbols.intern(name.unsafeArray()), NixString.of("unknown"));
    }
    return names.build();
  }

  private boolean exists(Object path) {
    return machine.probe(machine.resolveParents(pathOf(path))) != null;
  }

  private NixString hash(Object name, Object path) {
    HashAlgorithm algorithm = HashAlgorithm.parse(Values.text(name));
    return NixString.of(machine.hash(machine.resolve(pathOf(path)), algorithm).toBase16());
  }

  private NixPath pathOf(Object cell) {
    if (pure) {
      throw new NixError(
          NixError.Kind.DENIED,
          "<graupel> cannot look at the host's tools in pure evaluation mode"
              + " (use '--impure' to override)");
    }
    return NixPath.of(Values.text(cell));
  }
}
