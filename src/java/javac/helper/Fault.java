/** Why some code cannot be taken as it stands: an error of javac's, or a doubt about what a name means. */
final class Fault extends RuntimeException {
    private static final long serialVersionUID = 1;

    final transient SourceFile file;
    final long start;
    final long end;
    /** The key of javac's message, such as compiler.err.cant.resolve. */
    final String code;
    final boolean isSyntax;

    Fault(SourceFile file, long start, long end, String message, String code, boolean isSyntax) {
        super(message, null, false, false);
        this.file = file;
        this.start = start;
        this.end = end;
        this.code = code;
        this.isSyntax = isSyntax;
    }

    Fault(SourceFile file, long start, long end, String message) {
        this(file, start, end, message, "", false);
    }

    boolean isMissingName() {
        return code.startsWith("compiler.err.cant.resolve") || code.equals("compiler.err.doesnt.exist");
    }

    static Json json(Fault fault) {
        if (fault == null) {
            return null;
        }
        String message = fault.getMessage().replace(SourceFile.UNDECODED, '\uFFFD');
        return Json.list(fault.file.span(fault.start, fault.end), message, !fault.code.isEmpty());
    }
}
