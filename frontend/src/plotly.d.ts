declare module "plotly.js-basic-dist-min" {
  const Plotly: {
    react(element: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
    toImage(figure: object, options: { format: "svg"; width: number; height: number }): Promise<string>;
    purge(element: HTMLElement): void;
  };
  export default Plotly;
}
