package org.graupel.lang.translate;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.graupel.lang.compiler.CodeReader;
import org.graupel.lang.compiler.Opcode;
import org.graupel.lang.compiler.UnitHeader;
import org.graupel.lang.nodes.CapturePlan;
import org.graupel.lang.nodes.FunctionNode;
import org.graupel.lang.nodes.ThunkFactory;
import org.graupel.lang.nodes.VariableAccess;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.FunctionTemplate;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;

/** Reads the leaves of a unit's code: constants, variables, and the thunks and functions within. */
final class OperandReader {
  final LoadedSource source;
  final CodeReader in;

  /** The unit whose frame and captures the code runs with. An inlined thunk is not that unit. */
  final int unit;

  private final UnitHeader running;
  private final boolean inClosure;

  OperandReader(
      LoadedSource source, int unit, UnitHeader running, boolean inClosure, CodeReader in) {
    this.source = source;
    this.unit = unit;
    this.running = running;
    this.inClosure = inClosure;
    this.in = in;
  }

  /** The operand at this offset. Any thread may call this, at any later time. */
  ThunkFactory operandAt(int offset) {
    return new OperandReader(source, unit, running, inClosure, new CodeReader(in, offset))
        .operand();
  }

  ThunkFactory[] operands() {
    ThunkFactory[] operands = new ThunkFactory[in.number()];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = operand();
    }
    return operands;
  }

  ThunkFactory operand() {
    int opcode = in.peek();
    if (opcode == Opcode.FLAT_VARIABLE || opcode == Opcode.LINKED_VARIABLE) {
      return ThunkFactory.variable(variable());
    }
    in.number();
    if (opcode != Opcode.THUNK && opcode != Opcode.STEP_THUNK && opcode != Opcode.FUNCTION) {
      return ThunkFactory.constant(constant(opcode));
    }
    int offset = in.number();
    UnitHeader inner = headerAt(offset);
    CodeUnit code = CodeUnit.ofThunk(source, offset);
    return opcode == Opcode.THUNK
        ? ThunkFactory.thunk(code, plan(inner))
        : opcode == Opcode.STEP_THUNK
            ? ThunkFactory.step(code, plan(inner), variable(), in.signed())
            : ThunkFactory.function(code, plan(inner), new FunctionTemplate(source, offset, inner));
  }

  /** The function literal whose unit is at this offset. */
  FunctionNode function(int offset) {
    UnitHeader inner = headerAt(offset);
    return new FunctionNode(new FunctionTemplate(source, offset, inner), plan(inner));
  }

  private UnitHeader headerAt(int offset) {
    return new CodeReader(source.image, offset).header();
  }

  /** The value of the literal or global whose opcode has just been read. */
  Object constant(int opcode) {
    return switch (opcode) {
      case Opcode.STRING -> string(in.string());
      case Opcode.GLOBAL -> requireNonNull(source.globals.constants().get(in.name()));
      case Opcode.BUILTIN -> requireNonNull(source.globals.builtins().get(in.name()));
      case Opcode.EMPTY_LIST -> NixList.EMPTY;
      case Opcode.INTEGER -> Long.valueOf(in.signed());
      case Opcode.FLOAT -> Double.valueOf(Double.longBitsToDouble(in.unsigned()));
      case Opcode.PATH -> path();
      default -> throw new IllegalStateException("opcode " + opcode + " is no constant");
    };
  }

  private static NixString string(byte[] bytes) {
    return bytes.length == 0 ? WellKnownSymbols.EMPTY.string() : NixString.of(bytes);
  }

  private NixPath path() {
    boolean bundled = in.flag();
    int shared = in.number();
    byte[] rest = in.string();
    byte[] whole = Arrays.copyOf(source.image.folder().bytes(), shared + rest.length);
    System.arraycopy(rest, 0, whole, shared, rest.length);
    return bundled ? NixPath.of(whole).asBundled() : NixPath.of(whole);
  }

  /** Reads a whole variable instruction, and returns its {@link VariableAccess}. */
  long variable() {
    int opcode = in.number();
    in.sourceOffset();
    return access(opcode);
  }

  /** The access of the variable whose opcode and position have just been read. */
  long access(int opcode) {
    if (opcode == Opcode.FLAT_VARIABLE) {
      return flat(in.number());
    }
    int depth = in.number();
    return depth > running.linkDepth()
        ? VariableAccess.local(in.number())
        : VariableAccess.linked(running.linkDepth() - depth, in.number());
  }

  private int flat(int variable) {
    if (variable >= running.firstVariable()) {
      return VariableAccess.local(variable - running.firstVariable());
    }
    int index = 0;
    while (running.captured()[index] != variable) {
      index++;
    }
    return captured(index + (running.capturesLink() ? 1 : 0));
  }

  private int captured(int index) {
    return VariableAccess.captured(index, running.captureCount(), inClosure);
  }

  private CapturePlan plan(UnitHeader inner) {
    int[] accesses = new int[inner.captureCount()];
    int next = 0;
    if (inner.capturesLink()) {
      accesses[next++] =
          inner.linkDepth() > running.linkDepth() ? VariableAccess.FRAME : captured(0);
    }
    for (int variable : inner.captured()) {
      accesses[next++] = flat(variable);
    }
    return CapturePlan.of(accesses);
  }
}
