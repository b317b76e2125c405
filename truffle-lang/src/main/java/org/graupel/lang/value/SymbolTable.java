package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.graupel.lang.limits.Meter;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An engine's names. It holds them weakly, so that those an evaluation computed die with it.
 * Looking up takes no lock.
 */
public final class SymbolTable {
  private static final class Entry extends WeakReference<Symbol> {
    final int hash;
    @Nullable Entry next;

    Entry(Symbol symbol, @Nullable Entry next, ReferenceQueue<Symbol> queue) {
      super(symbol, queue);
      this.hash = symbol.hashCode();
      this.next = next;
    }
  }

  private final ReferenceQueue<Symbol> dead = new ReferenceQueue<>();
  private volatile @Nullable Entry[] buckets = new Entry[1 << 12];
  private int size;

  public SymbolTable() {
    for (Symbol name : WellKnownSymbols.defined()) {
      insert(name);
    }
  }

  public Symbol intern(NixString string) {
    Symbol symbol = string.symbol;
    if (symbol == null) {
      symbol = intern(string.bytes());
      string.symbol = symbol;
    }
    return symbol;
  }

  public Symbol intern(String name) {
    return intern(Bytes.utf8(name).unsafeArray());
  }

  public Symbol intern(byte[] bytes) {
    return intern(bytes, 0, bytes.length);
  }

  @TruffleBoundary
  public Symbol intern(byte[] bytes, int from, int to) {
    int hash = hash(bytes, from, to);
    // A lookup that races with a writer can miss, but never finds a wrong name.
    Symbol found = find(bytes, from, to, hash);
    return found != null ? found : add(bytes, from, to, hash);
  }

  static int hash(byte[] bytes, int from, int to) {
    int hash = 0;
    for (int i = from; i < to; i++) {
      hash = hash * 31 + bytes[i];
    }
    hash *= 0x9e3779b9;
    return hash ^ hash >>> 16;
  }

  private @Nullable Symbol find(byte[] bytes, int from, int to, int hash) {
    @Nullable Entry[] table = buckets;
    for (Entry entry = table[hash & (table.length - 1)]; entry != null; entry = entry.next) {
      Symbol symbol = entry.hash == hash ? entry.get() : null;
      if (symbol != null
          && Arrays.equals(symbol.bytes(), 0, symbol.bytes().length, bytes, from, to)) {
        return symbol;
      }
    }
    return null;
  }

  private synchronized Symbol add(byte[] bytes, int from, int to, int hash) {
    Symbol symbol = find(bytes, from, to, hash);
    if (symbol == null) {
      Meter.charge(to - from);
      symbol = new Symbol(Arrays.copyOfRange(bytes, from, to), hash);
      insert(symbol);
    }
    return symbol;
  }

  private void insert(Symbol symbol) {
    for (Reference<? extends Symbol> gone; (gone = dead.poll()) != null; ) {
      unlink((Entry) gone);
    }
    if (++size > buckets.length) {
      grow();
    }
    @Nullable Entry[] table = buckets;
    int index = symbol.hashCode() & (table.length - 1);
    Entry entry = new Entry(symbol, table[index], dead);
    VarHandle.releaseFence();
    table[index] = entry;
  }

  private void unlink(Entry gone) {
    @Nullable Entry[] table = buckets;
    int index = gone.hash & (table.length - 1);
    Entry before = null;
    for (Entry entry = table[index]; entry != null; before = entry, entry = entry.next) {
      if (entry == gone) {
        if (before == null) {
          table[index] = entry.next;
        } else {
          before.next = entry.next;
        }
        size--;
        return;
      }
    }
  }

  private void grow() {
    @Nullable Entry[] larger = new Entry[buckets.length * 4];
    for (Entry entry : buckets) {
      while (entry != null) {
        Entry next = entry.next;
        int index = entry.hash & (larger.length - 1);
        entry.next = larger[index];
        larger[index] = entry;
        entry = next;
      }
    }
    buckets = larger;
  }
}
