const ROWS_NAMED = 10;

/** Warnings about rows. Each warning is shown once, with the rows that it applies to. */
export class Remarks {
  private readonly rows = new Map<string, number[]>();

  /** `unit` is the word before the numbers, such as "Row". */
  constructor(private readonly unit: 'Row' | 'Line' = 'Row') {}

  add(row: number, remark: string): void {
    if (!this.rows.get(remark)?.push(row)) this.rows.set(remark, [row]);
  }

  warnings(): string[] {
    return [...this.rows].map(([remark, rows]) => {
      const more = rows.length > ROWS_NAMED ? ` and ${rows.length - ROWS_NAMED} more` : '';
      return `${this.unit}${rows.length > 1 ? 's' : ''} ${rows.slice(0, ROWS_NAMED).join(', ')}${more}: ${remark}.`;
    });
  }
}
