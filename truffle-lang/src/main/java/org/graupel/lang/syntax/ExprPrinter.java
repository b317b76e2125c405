package org.graupel.lang.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.List;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** Prints a syntax tree as {@code nix-instantiate --parse} does. */
public final class ExprPrinter {
  private final ByteSink out = new ByteSink();

  private ExprPrinter() {}

  public static byte[] print(Expr expr) {
    return new ExprPrinter().write(expr).out.toByteArray();
  }

  public static String show(Expr expr) {
    return new String(print(expr), UTF_8);
  }

  public static String show(List<Expr.AttrName> path) {
    return new String(new ExprPrinter().path(path).out.toByteArray(), UTF_8);
  }

  private ExprPrinter write(Expr expr) {
    return switch (expr) {
      case Expr.Literal literal -> literal(literal.value());
      case Expr.CurrentPosition _ -> text("__curPos");
      case Expr.Var var -> name(var.name());
      case Expr.Select select -> {
        text("(").write(select.set()).text(").").path(select.path());
        yield select.fallback() == null ? this : text(" or (").write(select.fallback()).text(")");
      }
      case Expr.HasAttr test ->
          text("((").write(test.set()).text(") ? ").path(test.path()).text(")");
      case Expr.Attrs set ->
          text(set.recursive() ? "rec { " : "{ ").definitions(set.definitions()).text("}");
      case Expr.ListOf list -> {
        text("[ ");
        list.elements().forEach(element -> text("(").write(element).text(") "));
        yield text("]");
      }
      case Expr.Let let ->
          text("(let ").definitions(let.definitions()).text("in ").write(let.body()).text(")");
      case Expr.With with ->
          text("(with ").write(with.set()).text("; ").write(with.body()).text(")");
      case Expr.If choice ->
          text("(if ")
              .write(choice.condition())
              .text(" then ")
              .write(choice.then())
              .text(" else ")
              .write(choice.otherwise())
              .text(")");
      case Expr.Assert assertion ->
          text("assert ").write(assertion.condition()).text("; ").write(assertion.body());
      case Expr.Not not -> text("(! ").write(not.operand()).text(")");
      case Expr.Binary binary ->
          text("(")
              .write(binary.left())
              .text(" " + binary.operator().spelling + " ")
              .write(binary.right())
              .text(")");
      case Expr.Interpolation string -> interpolation(string);
      case Expr.Call call -> {
        text("(").write(call.function());
        call.arguments().forEach(argument -> text(" ").write(argument));
        yield text(")");
      }
      case Expr.Function function -> function(function);
    };
  }

  private ExprPrinter literal(Object value) {
    switch (value) {
      case NixString string -> Quoting.string(out, string.bytes(), string.length());
      case NixPath path -> out.append(path.bytes());
      case Double number -> out.append(FloatFormats.general(number));
      default -> out.append(value.toString());
    }
    return this;
  }

  private ExprPrinter interpolation(Expr.Interpolation string) {
    for (int i = 0; i < string.parts().size(); i++) {
      Expr part = string.parts().get(i).value();
      text(i == 0 ? "(" : " + ");
      if (i == 0 && string.isPath()) {
        out.append(((NixString) ((Expr.Literal) part).value()).bytes());
      } else {
        write(part);
      }
    }
    return text(")");
  }

  private ExprPrinter function(Expr.Function function) {
    text("(");
    Expr.Pattern pattern = function.pattern();
    Symbol parameter = function.parameter();
    if (pattern != null) {
      String separator = "";
      text("{ ");
      for (Expr.Formal formal : pattern.sorted()) {
        text(separator).name(formal.name());
        if (formal.fallback() != null) {
          text(" ? ").write(formal.fallback());
        }
        separator = ", ";
      }
      text(pattern.ellipsis() ? separator + "... }" : " }").text(parameter == null ? "" : " @ ");
    }
    if (parameter != null) {
      name(parameter);
    }
    return text(": ").write(function.body()).text(")");
  }

  private ExprPrinter definitions(AttrBindings definitions) {
    List<AttrBindings.Fixed> sorted = definitions.sorted();
    inherit(sorted, null);
    definitions.sources().forEach(source -> inherit(sorted, source));
    for (AttrBindings.Fixed definition : sorted) {
      if (definition.kind() == AttrBindings.Kind.PLAIN) {
        name(definition.name()).text(" = ").write(definition.value()).text("; ");
      }
    }
    for (AttrBindings.Computed definition : definitions.computed()) {
      text("\"${").write(definition.name()).text("}\" = ").write(definition.value()).text("; ");
    }
    return this;
  }

  @SuppressWarnings("ReferenceEquality") // Two equal sources are still two clauses.
  private void inherit(List<AttrBindings.Fixed> sorted, AttrBindings.@Nullable Source source) {
    List<AttrBindings.Fixed> inherited =
        sorted.stream()
            .filter(each -> each.kind() != AttrBindings.Kind.PLAIN && each.source() == source)
            .toList();
    if (!inherited.isEmpty()) {
      text("inherit");
      if (source != null) {
        text(" (").write(source.set()).text(")");
      }
      inherited.forEach(each -> text(" ").name(each.name()));
      text("; ");
    }
  }

  private ExprPrinter path(List<Expr.AttrName> path) {
    for (int i = 0; i < path.size(); i++) {
      Symbol fixed = path.get(i).fixed();
      text(i == 0 ? "" : ".");
      if (fixed != null) {
        name(fixed);
      } else {
        text("\"${").write(requireNonNull(path.get(i).computed())).text("}\"");
      }
    }
    return this;
  }

  private ExprPrinter name(Symbol name) {
    Quoting.name(out, name);
    return this;
  }

  private ExprPrinter text(String ascii) {
    out.append(ascii);
    return this;
  }
}
