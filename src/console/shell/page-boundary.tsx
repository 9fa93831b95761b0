import { Component, type ReactNode } from 'react';
import { Banner } from '../kit';

interface Props {
  at: string;
  children: ReactNode;
}

/** Catches an error in one page, so that the alarm count and the navigation keep working. */
export class PageBoundary extends Component<Props, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override componentDidUpdate(before: Props): void {
    if (this.state.failed && before.at !== this.props.at) this.setState({ failed: false });
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children;
    return <Banner tone="danger">This page could not be drawn. Reload it, or go to another.</Banner>;
  }
}
