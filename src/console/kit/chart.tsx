import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import UPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { formatTime } from './format';

/** A stretch of time to shade, such as an alarm. Times are milliseconds since 1970. */
export type Band = [from: number, to: number];

interface ChartProps {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  times: number[];
  /** `colour` names a CSS variable. Two `faint` series, the higher first, are shaded between. */
  series: { label: string; values: (number | null)[]; shape?: 'line' | 'steps' | 'bars' | 'faint'; colour?: string }[];
  unit?: string;
  range?: [min: number, max: number];
  limits?: { label: string; value: number }[];
  bands?: Band[];
  /** The stretch of time to show, if not that of the data. */
  span?: Band;
  /** Dragging across the chart asks for that span, and a double click for none. Without it the chart zooms itself. */
  onZoom?: (span: Band | undefined) => void;
}

const HEIGHT = 220;
const DAY = 86_400_000;
const FONT = 'system-ui, sans-serif';

// A canvas knows no variables, and `light-dark()` is resolved only where it is used.
function colourOf({ root }: UPlot, variable: string): string {
  root.style.outlineColor = `var(${variable})`;
  return getComputedStyle(root).outlineColor;
}

function drawMarks(plot: UPlot, { limits = [], bands = [] }: ChartProps): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.fillStyle = ctx.strokeStyle = colourOf(plot, '--warning');
  ctx.font = `${11 * devicePixelRatio}px ${FONT}`;
  ctx.textAlign = 'left';
  ctx.textBaseline = 'bottom';
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([6, 4]);
  for (const { label, value } of limits) {
    const y = plot.valToPos(value, 'y', true);
    ctx.stroke(new Path2D(`M${bbox.left} ${y}h${bbox.width}`));
    ctx.fillText(label, bbox.left + 6, y - 3);
  }
  ctx.globalAlpha = 0.2;
  for (const [from, to] of bands) {
    const left = plot.valToPos(from, 'x', true);
    ctx.fillRect(left, bbox.top, Math.max(plot.valToPos(to, 'x', true) - left, 2), bbox.height);
  }
  ctx.restore();
}

function tick(at: number, step: number): string {
  const date = new Date(at);
  const isDay = step >= DAY || date.getHours() + date.getMinutes() === 0;
  return date.toLocaleString('en-GB', isDay ? { day: 'numeric', month: 'short' } : { timeStyle: 'short' });
}

function optionsFor(latest: () => ChartProps, width: number): UPlot.Options {
  const { series, unit = '', onZoom, span } = latest();
  const line = { stroke: (plot: UPlot) => colourOf(plot, '--line'), width: 1 };
  const axis = { stroke: (plot: UPlot) => colourOf(plot, '--muted'), grid: line, ticks: line, font: `11px ${FONT}` };
  const rangeOf = (_: UPlot, min: number | null, max: number | null): UPlot.Range.MinMax => {
    const { range, limits = [] } = latest();
    const values = [
      min ?? 0,
      max ?? 1,
      ...limits.map(({ value }) => value),
      ...(series.some(({ shape }) => shape === 'bars') ? [0] : []),
    ];
    return range ?? UPlot.rangeNum(Math.min(...values), Math.max(...values), 0.1, true);
  };
  const zoom = (plot: UPlot): void => {
    const { left, width: selected } = plot.select;
    if (selected < 4) return;
    latest().onZoom?.([plot.posToVal(left, 'x'), plot.posToVal(left + selected, 'x')]);
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  const [upper, lower] = series.flatMap(({ shape }, index) => (shape === 'faint' ? [index + 1] : []));
  return {
    width,
    bands: upper && lower ? [{ series: [upper, lower], fill: '#8a939d40' }] : [],
    height: HEIGHT,
    ms: 1,
    cursor: { y: false, drag: { setScale: !onZoom } },
    scales: { y: { range: rangeOf }, ...(span && { x: { range: () => latest().span ?? span } }) },
    axes: [
      { ...axis, size: 32, space: 64, values: (_, ticks, _axis, _space, step) => ticks.map((at) => tick(at, step)) },
      // By default the chart follows the browser's language, and could show 1.765 where the rest of the page has 1,765.
      { ...axis, size: 48, values: (_, ticks) => ticks.map((value) => value.toLocaleString('en-GB')) },
    ],
    series: [
      { label: 'Time', value: (_, at: number | null) => (at === null ? '–' : formatTime(at)) },
      ...series.map(({ label, shape, colour = shape === 'faint' ? '--border' : '--trend' }): UPlot.Series => ({
        label,
        stroke: (plot) => colourOf(plot, colour),
        width: shape === 'faint' ? 0.5 : 1.5,
        points: shape === 'faint' ? { show: false } : { size: 4, fill: (plot) => colourOf(plot, colour) },
        value: (_, value: number | null) => (value === null ? '–' : `${value.toLocaleString('en-GB')} ${unit}`),
        ...(shape === 'steps' && { paths: UPlot.paths.stepped?.({ align: 1 }) }),
        ...(shape === 'bars' && {
          paths: UPlot.paths.bars?.({ size: [0.7, 32] }),
          width: 0,
          points: { show: false },
          fill: (plot: UPlot) => colourOf(plot, colour),
        }),
      })),
    ],
    hooks: { draw: [(plot) => drawMarks(plot, latest())], setSelect: onZoom ? [zoom] : [] },
  };
}

export function TimeChart(props: ChartProps): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot>(undefined);
  const latest = useEffectEvent(() => props);
  const layout = JSON.stringify([props.unit, props.series.map(({ label, shape, colour }) => [label, shape, colour])]);

  useEffect(() => {
    const parent = element.current;
    if (!parent) return;
    const chart = new UPlot(
      optionsFor(() => latest(), parent.clientWidth),
      undefined,
      parent,
    );
    plot.current = chart;
    const size = new ResizeObserver(() =>
      requestAnimationFrame(() => chart.setSize({ width: parent.clientWidth, height: HEIGHT })),
    );
    size.observe(parent);
    const redraw = (): void => chart.redraw();
    const theme = new MutationObserver(redraw);
    theme.observe(document.documentElement, { attributes: true });
    const system = matchMedia('(prefers-color-scheme: dark)');
    system.addEventListener('change', redraw);
    return () => {
      size.disconnect();
      theme.disconnect();
      system.removeEventListener('change', redraw);
      chart.destroy();
    };
  }, [layout]);

  useEffect(() => {
    const chart = plot.current;
    if (!chart) return;
    const { min, max } = chart.scales.x ?? {};
    const before = chart.data[0];
    const isZoomed =
      !props.onZoom &&
      before.length > 1 &&
      ((min ?? 0) > (before[0] ?? 0) || (max ?? Infinity) < (before[before.length - 1] ?? 0));
    chart.setData([props.times, ...props.series.map(({ values }) => values)], !isZoomed);
    if (isZoomed) chart.redraw();
  });

  return (
    <div
      ref={element}
      className="chart"
      role="img"
      aria-label={props.label}
      onDoubleClick={() => props.onZoom?.(undefined)}
    />
  );
}
