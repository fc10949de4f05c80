package payroll;

/** Something that a person must look at. Nothing is saved or printed. */
final class PayrollException extends Exception {
    private static final long serialVersionUID = 1;

    PayrollException(String message) {
        super(message);
    }
}
