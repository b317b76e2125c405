package org.graupel.cli.command;

/** The line-drawing prefixes for one entry of a tree, as {@code flake show} prints it. */
public record TreeNode(String margin, boolean last) {
  public String start() {
    return margin + (last ? "└───" : "├───");
  }

  /** The margin of this entry's children. */
  public String below() {
    return margin + (last ? "    " : "│   ");
  }
}
